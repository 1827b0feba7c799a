using RomPetsc.Discretisation;
using RomPetsc.Distributed;

namespace RomPetsc.FullOrder;

/// <summary>The full-order model on the mesh of some parameters. Its nodal vectors are laid out as the unmoved one's.</summary>
internal sealed class MovedModel : IDisposable
{
    private readonly FullOrderModel unmoved;

    /// <summary>Collective.</summary>
    public MovedModel(FullOrderModel unmoved, double[] parameters)
    {
        Subdomain part = unmoved.Mesh.Part.At(parameters);
        this.unmoved = unmoved;
        Model = part == unmoved.Mesh.Part ? unmoved : new FullOrderModel(new DistributedMesh(part, unmoved.Mesh.Ranks));
    }

    /// <summary>The unmoved one itself, if the parameters leave the mesh where it is.</summary>
    public FullOrderModel Model { get; }

    /// <summary>Its runs then count among those of the unmoved model.</summary>
    public void Dispose()
    {
        if (Model == unmoved)
            return;
        unmoved.Checks.Include(Model.Checks);
        Model.Dispose();
        Model.Mesh.Dispose();
    }
}
