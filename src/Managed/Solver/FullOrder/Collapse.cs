using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.FullOrder;

/// <summary>The end of a run in which rock that yields can carry its loads no longer.</summary>
/// <param name="Time">The last at which there was an equilibrium, in s.</param>
/// <param name="Place">Where the rock then yields fastest.</param>
/// <param name="Material">The one there.</param>
/// <param name="Dimension">Of the mesh.</param>
internal sealed record Collapse(double Time, Point3 Place, string Material, int Dimension)
{
    // A step that yields by more than this is running away, whatever else then goes wrong.
    private const double Runaway = 0.01;

    public double[] Position => [.. Enumerable.Range(0, Dimension).Select(axis => Place[axis])];

    public string Message =>
        Invariant($"The rock collapses at t = {Time:G6} s: no equilibrium was found after that, however short the step. ")
        + $"It yields fastest at ({string.Join(", ", Position.Select(each => Wording.Of(each)))}), in materials.{Material}. "
        + "Check its strength and its loads. Softening, or little dilatancy, can end a run before the limit load.";

    /// <summary>For a caller that has stored the results.</summary>
    public ConvergenceException WithResults() => new($"{Message} The results until then have been kept.");

    /// <summary>
    /// Collective, after a step has failed and been taken back. Null if the last attempt did not yield, or if it left the
    /// range of the laws of water and heat.
    /// </summary>
    public static Collapse? Find(DistributedMesh mesh, CaseInstance instance, MaterialPoints points, double time)
    {
        Yielding fastest = default;
        bool outOfRange = false;
        foreach (var (index, cells) in mesh.Cells.Index())
        {
            var (law, states) = (instance.Law(cells.Term).Declaration, points.States[index]);
            outOfRange |= !double.IsFinite(Dense.Sum(states.Gains.Values));
            int row = law.State.ToList().IndexOf(StateVariable.Names[StateVariable.PlasticStrain]);
            for (int point = 0; law.Yields && point < cells.Points; point++)
            {
                if (states.New[row, point] - states.Old[row, point] is var growth && growth > fastest.Growth)
                    fastest = new(growth, cells.Positions[point], cells.Term);
            }
        }
        outOfRange = mesh.Ranks.Any(outOfRange);
        fastest = mesh.Ranks.AllGather<Yielding>([fastest]).MaxBy(each => each.Growth);
        return fastest.Growth > (outOfRange ? Runaway : 0)
            ? new(time, fastest.Place, mesh.Case.Materials[fastest.Material].Group, mesh.Part.Dimension)
            : null;
    }

    private readonly record struct Yielding(double Growth, Point3 Place, int Material);
}
