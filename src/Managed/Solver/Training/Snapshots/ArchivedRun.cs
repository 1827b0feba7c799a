using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>A full solve in the coordinates of the <see cref="SnapshotArchive"/>.</summary>
/// <param name="Parameters">In the case's order.</param>
/// <param name="Grid">Its steps.</param>
/// <param name="States">For each field, a row for each time from t = 0. It lacks functions that were archived later.</param>
/// <param name="Norms">Each field's root mean square in time, but no less than the solver resolves.</param>
/// <param name="Outside">The same norm of what the archive does not hold.</param>
internal sealed record ArchivedRun(double[] Parameters, TimeGrid Grid, Matrix[] States, double[] Norms, double[] Outside)
{
    // A state smaller than this share of the run's norm is weighed for the outputs as if it were that large.
    private const double LeastState = 1e-4;

    /// <inheritdoc cref="FullRun.IsRough"/>
    public bool IsRough { get; init; }

    /// <summary>Its probes and quantities; null if they are not to be compared.</summary>
    public OutputScales? Outputs { get; init; }

    /// <summary>For each field and stage, how much the outputs depend on that state; null if that is not to count.</summary>
    public double[][]? Importance { get; init; }

    /// <summary>The discrete L² norm in time of rows of coefficients, as a root mean square.</summary>
    public static double NormInTime(Matrix states, double[] times) => Math.Sqrt(
        Enumerable.Range(1, times.Length - 1).Sum(step => (times[step] - times[step - 1]) * Dense.Dot(states[step], states[step]))
        / times[^1]);

    /// <summary>
    /// For each time, the factor that makes a state's error its share of the run's relative error. Short steps count
    /// as if all steps were equal, so that the first years of a run of millennia are not lost. A state on which outputs
    /// depend counts against its own norm, so that a small, local change is not lost beside a wide one.
    /// </summary>
    public static double[] StepWeights(Matrix states, double[] times, double norm, double[]? importance)
    {
        double overSteps = Math.Max(Dense.Dot(states.Values, states.Values), 1e-4 * norm * norm * times.Length);
        return [.. times.Select((time, step) => step == 0 || norm == 0 ? 0 : Math.Max(
            Math.Sqrt(Math.Max((time - times[step - 1]) / (times[^1] * norm * norm), 1 / overSteps)),
            (importance?[step] ?? 0) / Math.Max(Dense.Norm(states[step]), LeastState * norm)))];
    }

    /// <summary>
    /// Some states times their weights. If they are not all, each also stands for the steps since the one before.
    /// </summary>
    public static Matrix Weighted(Matrix states, double[] times, double norm, double[]? importance, int[]? steps = null)
    {
        double[] weights = StepWeights(states, times, norm, importance);
        steps ??= [.. Enumerable.Range(1, times.Length - 1)];
        var weighted = new Matrix(steps.Length, states.Columns);
        for (int row = 0; row < steps.Length; row++)
        {
            Range stoodFor = (row == 0 ? 1 : steps[row - 1] + 1)..(steps[row] + 1);
            Dense.AddScaled(Dense.Norm(weights.AsSpan(stoodFor)), states[steps[row]], weighted[row]);
        }
        return weighted;
    }

    /// <summary>The relative errors of u, p and T of other states, given in the same coordinates.</summary>
    public double[] ErrorsOf(IReadOnlyList<Matrix> others) => [.. Enumerable.Range(0, Field.Count).Select(field =>
    {
        double error = double.Hypot(NormInTime(Less(field, others[field]), Grid.Times), Outside[field]);
        return error == 0 ? 0 : error / Norms[field];
    })];

    /// <summary>In the same measure, the difference between two other sets of states.</summary>
    public double[] DifferencesOf(IReadOnlyList<Matrix> one, IReadOnlyList<Matrix> other) =>
        (this with { States = [.. one], Outside = new double[Field.Count] }).ErrorsOf(other);

    /// <summary>The errors with the <see cref="StepWeights"/>.</summary>
    public double[] WeightedErrorsOf(IReadOnlyList<Matrix> others) => [.. States.Select((states, field) =>
    {
        Matrix difference = Less(field, others[field]);
        double[] weights = StepWeights(states, Grid.Times, Norms[field], Importance?[field]);
        return Dense.Norm([.. weights.Select((weight, step) => weight * Dense.Norm(difference[step]))]);
    })];

    private Matrix Less(int field, Matrix others)
    {
        int columns = Math.Max(States[field].Columns, others.Columns);
        Matrix difference = Matrix.Stack(columns, States[field]);
        Dense.AddScaled(-1, Matrix.Stack(columns, others).Values, difference.Values);
        return difference;
    }
}
