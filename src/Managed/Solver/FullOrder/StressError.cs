using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Reduced;

namespace RomPetsc.FullOrder;

/// <summary>
/// Compares the stresses of two solutions where rock creeps, yields or desaturates. There the stress can be wrong though u, p
/// and T are right: it may depend on the path, or on a pore pressure that is small beside the suction elsewhere.
/// </summary>
internal static class StressError
{
    /// <summary>On this rank, the largest difference in any component, and the first solution's largest change.</summary>
    /// <param name="mesh">Whose cells the points start with.</param>
    /// <param name="time">At which both have been committed.</param>
    /// <param name="solution">Its points and its state.</param>
    /// <param name="corrected">Likewise.</param>
    public static (TimeError Error, double Change) Of(
        DistributedMesh mesh, double time, (MaterialPoints Points, FieldVector State) solution,
        (MaterialPoints Points, FieldVector State) corrected)
    {
        var (error, change) = (new TimeError(0, OutputScales.Stress, Peak.Nowhere, time), 0.0);
        CaseInstance instance = solution.Points.Instance;
        foreach (var (set, cells) in mesh.Cells.Index())
        {
            if (instance.Law(cells.Term).Declaration is { HasConstantStiffness: true, HasSmoothFlow: true }
                || !instance.PeriodOf(cells.Term).Contains(time))
            {
                continue;
            }
            ReadOnlySpan<double> own = StressAt(set, solution), other = StressAt(set, corrected);
            ReadOnlySpan<double> initial =
                solution.Points.States[set].Initial.Slice(InitialRow.Stress, Symmetric.Parts.Count).Values;
            for (int entry = 0; entry < own.Length; entry++)
            {
                if (cells.Weights[entry % cells.Points] == 0)
                    continue;
                change = Math.Max(change, Math.Abs(own[entry] - initial[entry]));
                if (Math.Abs(other[entry] - own[entry]) is var size && !(size <= error.Size) && !double.IsNaN(error.Size))
                    error = error with { Size = size, Place = cells.Positions[entry % cells.Points] };
            }
        }
        return (error, change);

        Span<double> StressAt(int set, (MaterialPoints Points, FieldVector State) of) =>
            of.Points.OutputsAfter(set, of.State, time)
                .Slice(PointOutputs.TotalStress * mesh.Cells[set].Points, Symmetric.Parts.Count * mesh.Cells[set].Points);
    }
}
