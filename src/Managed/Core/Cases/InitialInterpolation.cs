namespace RomPetsc.Cases;

/// <summary>
/// Which of the initial p and T a run takes from their values at the nodes. The unknown is a change that the mesh can hold, so it
/// could never even out the rest of a formula, such as a jump within a cell.
/// </summary>
internal sealed class InitialInterpolation
{
    /// <summary>
    /// False until the case is first bound to a mesh. A refined mesh or a model's replay then keeps the choice.
    /// </summary>
    public bool IsDecided { get; set; }

    public int[] Fields { get; set; } = [];

    /// <summary>The most nodes of p and T that a cell of the mesh has. Zero if no field is interpolated.</summary>
    public int NodesPerCell { get; set; }
}
