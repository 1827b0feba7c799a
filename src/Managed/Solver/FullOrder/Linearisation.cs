using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>All that a tangent was assembled from, so that a resumed run can assemble the same one.</summary>
internal sealed class Linearisation(FieldVector state, MaterialPoints points)
{
    public Stage Stage { get; set; }

    public FieldVector State => state;

    /// <summary>For each set of points, those at the start of the stage.</summary>
    public Matrix[] InternalVariables { get; } = [.. points.States.Select(each => each.Old.Copy())];

    /// <summary>For each set of points, the gains that the stage carried over.</summary>
    public Matrix[] Carried { get; } = points.NewGains();

    /// <summary>Notes the present stage of the points, and this state.</summary>
    public void Take(FieldVector at)
    {
        Stage = points.Stage;
        state.CopyFrom(at.Values);
        for (int set = 0; set < Carried.Length; set++)
        {
            points.States[set].Old.Values.CopyTo(InternalVariables[set].Values);
            points.States[set].Carried.Values.CopyTo(Carried[set].Values);
        }
    }

    /// <summary>Takes the equations of those points back to that stage.</summary>
    public void Revisit(StageEquations equations)
    {
        equations.BeginStage(Stage);
        for (int set = 0; set < Carried.Length; set++)
        {
            InternalVariables[set].Values.CopyTo(points.States[set].Old.Values);
            Carried[set].Values.CopyTo(points.States[set].Carried.Values);
        }
    }
}
