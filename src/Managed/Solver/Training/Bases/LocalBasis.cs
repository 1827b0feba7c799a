using RomPetsc.Numerics;

namespace RomPetsc.Training.Bases;

/// <summary>The POD of one field in one time window.</summary>
internal static class LocalBasis
{
    // A snapshot whose weight has fallen below this is left out.
    private const double LeastWeight = 1e-2;

    /// <summary>
    /// What comes early at some parameters comes late at others. So while solves are few, the snapshots of nearby times
    /// stand in for them, with weights that fall by this factor for each window's length.
    /// </summary>
    public static double Decay(int solves) => Math.Min(0.5, 20.0 / (solves * solves));

    /// <summary>Collective. Orthonormal rows.</summary>
    /// <param name="runs">Weighted snapshots: for each run, a row for each stage from t = 0.</param>
    /// <param name="window">For each run, where the window lies in it.</param>
    /// <param name="tolerance">On the projection error of each run.</param>
    public static Matrix Of(SharedSnapshots runs, IReadOnlyList<Stages> window, double tolerance)
    {
        var (pod, errors) = runs.Select((snapshots, run) => Near(snapshots, window[run], Decay(runs.Runs))).Decompose();
        return pod.Within(errors, tolerance).Modes;
    }

    private static Matrix Near(Matrix snapshots, Stages window, double decay)
    {
        (int Stage, double Weight)[] near =
        [
            .. from stage in window.OfPhase
               let distance = Math.Max(window.First - stage, stage - window.Last)
               let weight = distance <= 0 ? 1 : Math.Pow(decay, 0.5 + distance / Math.Max(1.0, window.Last - window.First))
               where weight >= LeastWeight
               select (stage, weight),
        ];
        var rows = new Matrix(near.Length, snapshots.Columns);
        for (int row = 0; row < near.Length; row++)
            Dense.AddScaled(near[row].Weight, snapshots[near[row].Stage], rows[row]);
        return rows;
    }

    /// <summary>A window among the stages of one run.</summary>
    /// <param name="First">The instant at its start.</param>
    /// <param name="Last">The stage at its end.</param>
    /// <param name="OfPhase">All stages whose snapshots obey the window's constraints.</param>
    internal sealed record Stages(int First, int Last, int[] OfPhase);
}
