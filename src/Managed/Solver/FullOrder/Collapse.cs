using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.FullOrder;

/// <summary>The end of a run in which no equilibrium is found for rock that yields.</summary>
/// <param name="Time">The last at which there was an equilibrium, in s.</param>
/// <param name="Place">Where the rock then yields fastest.</param>
/// <param name="Material">The one there.</param>
/// <param name="Dimension">Of the mesh.</param>
internal sealed record Collapse(double Time, Point3 Place, string Material, int Dimension)
{
    // A step that yields by more than this is running away, whatever else then goes wrong.
    private const double Runaway = 0.01;

    /// <summary>
    /// Whether the rock was seen to flow without end. Otherwise the solver may be at fault, and it is no collapse.
    /// </summary>
    public bool IsEvident { get; init; }

    /// <inheritdoc cref="StageSolver.DoubtfulStart"/>
    public string? DoubtfulStart { get; init; }

    public double[] Position => [.. Enumerable.Range(0, Dimension).Select(axis => Place[axis])];

    public string Message =>
        (IsEvident
            ? Invariant($"The rock collapses at t = {Time:G6} s: under the loads after that, it flows without coming to rest. ")
            : Invariant($"No equilibrium was found after t = {Time:G6} s, though the rock was not seen to collapse. "))
        + $"It yields fastest at ({string.Join(", ", Position.Select(each => Wording.Of(each)))}), in materials.{Material}. "
        + "Check its strength and its loads." + (DoubtfulStart is null ? "" : $" One cause may be that {DoubtfulStart}");

    /// <summary>For a caller that has stored the results.</summary>
    public ConvergenceException WithResults() => new($"{Message} The results until then have been kept.");

    /// <summary>
    /// Collective, after a step has failed and been taken back. Null if the last attempt did not yield, or if it left the
    /// range of the laws of water and heat.
    /// </summary>
    public static Collapse? Find(DistributedMesh mesh, Stepper stepper, double time)
    {
        var (points, instance) = (stepper.Equations.Points, stepper.Equations.Points.Instance);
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
            { IsEvident = stepper.Relaxation.RanAway, DoubtfulStart = stepper.Solver.DoubtfulStart }
            : null;
    }

    private readonly record struct Yielding(double Growth, Point3 Place, int Material);
}
