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

    /// <summary>Collective. For a tolerance on the projection error of each run, orthonormal rows.</summary>
    /// <param name="runs">Weighted snapshots: for each run, a row for each stage from t = 0.</param>
    /// <param name="stages">The window's own, with the instant at its start.</param>
    /// <param name="phase">The stages whose snapshots obey the window's constraints.</param>
    public static Func<double, Matrix> Of(SharedSnapshots runs, (int First, int Count) stages, IEnumerable<int> phase)
    {
        (int Stage, double Weight)[] near =
        [
            .. from stage in phase
               let distance = Math.Max(stages.First - stage, stage - (stages.First + stages.Count - 1))
               let weight = distance <= 0 ? 1 : Math.Pow(Decay(runs.Runs), 0.5 + distance / (stages.Count - 1.0))
               where weight >= LeastWeight
               select (stage, weight),
        ];
        var (pod, errors) = runs.Select(run =>
        {
            var rows = new Matrix(near.Length, run.Columns);
            for (int row = 0; row < near.Length; row++)
                Dense.AddScaled(near[row].Weight, run[near[row].Stage], rows[row]);
            return rows;
        }).Decompose();
        return tolerance => pod.Within(errors, tolerance).Modes;
    }
}
