using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Quadrature;

/// <summary>
/// Rows whose norm is the error that a quadrature rule causes in the reduced solution of one time window. The paper
/// multiplies each step's residual r by the inverse Jacobian; here the error is also carried on in time,
/// e = J⁻¹(r + S e⁻) with S the storage terms, and weighed as the tolerance is. Its effect on the probes gives further
/// rows. A sparse random projection folds all runs, steps and modes into a fixed number of rows as they are made.
/// </summary>
/// <typeparam name="TValue">The precision in which the errors are carried on. That takes most of a sweep.</typeparam>
internal sealed class StateErrorRows<TValue> : IQuadratureRows
    where TValue : unmanaged, INumber<TValue>
{
    // Steps are joined into so many long ones over a whole run, but no fewer than the last number in a window. A rule
    // that is fitted to one run needs short ones, or it is inaccurate within them.
    private const int LongStepsOfMany = 12, LongStepsOfOne = 120, LeastLongSteps = 3;

    // Each entry is added to so many rows. One run alone has no others to even out the projection's error.
    private const int RowsPerEntryOfMany = 2, RowsPerEntryOfOne = 4;

    private readonly List<SweptRun> runs = [];
    private readonly List<Propagation[]> propagations = [];

    // For each run, the rows of S that belong to p and T. The others are zero.
    private readonly List<RowMajor<TValue>> storages = [];
    private readonly RowMajor<TValue> given, errors;
    private readonly double[] entry = new double[QuadratureMatrix.Width];
    private readonly int rowsPerEntry;

    /// <param name="index">That of the window, which says which steps of the runs count, and on what modes.</param>
    /// <param name="regions">The exact integrals of those modes.</param>
    /// <param name="weighted">The runs on which the rule must be accurate.</param>
    /// <param name="probes">With the window's modes.</param>
    /// <param name="random">Draws the projection.</param>
    /// <param name="rowsPerMode">How many rows that leaves.</param>
    public StateErrorRows(
        int index, IReadOnlyList<ProjectedOperator> regions, IReadOnlyList<WeightedRun> weighted, ProbeSensitivities probes,
        Random random, int rowsPerMode)
    {
        ModeLayout layout = weighted[0].Windows[index].Layout;
        int[] modes = layout.OfState;
        rowsPerEntry = weighted.Count == 1 ? RowsPerEntryOfOne : RowsPerEntryOfMany;
        Count = Lanes.RoundUp(200 + rowsPerMode * layout.Unknowns) - 1;
        given = RowMajor.Aligned<TValue>(modes.Sum(), QuadratureMatrix.Width);
        var linear = new LinearOperator(modes);
        foreach (WeightedRun run in weighted)
        {
            var (global, tangents, weights, windows) = run;
            WindowBasis window = windows[index];
            var (first, count) = window.StagesOf(global.Grid);
            int[] ends = LongStepEnds(run, window, weighted.Count == 1 ? LongStepsOfOne : LongStepsOfMany);
            TimeGrid grid = window.StepsOf(global.Grid);
            Trajectory local = global with { Grid = grid, States = window.StagesToLocal(global.States.Slice(first, count)) };
            StepSum[] sums =
                [.. ends.Prepend(0).Zip(ends, (before, end) => StepSum.LongStep(grid, before + 1, end))];
            double[][] inWindow = Array.ConvertAll(weights, ofField => ofField[first..]);
            linear.Assemble(regions, tangents);
            storages.Add(RowMajor.Of<TValue>(linear.ForStage(0).Slice(modes[Field.Displacement], modes[Field.Pressure..].Sum())));
            runs.Add(new SweptRun(local, sums, tangents));

            // The probes' errors count as a root mean square over the whole run.
            Matrix outputs = probes.At(tangents.Instance, grid.Times[^1], modes.Sum())
                .Scaled(Math.Sqrt((double)(window.End - window.Start) / windows[^1].End / sums.Length));
            propagations.Add(
                [.. sums.Select(sum => Propagate(layout, linear, outputs, sum, grid.Times, inWindow, random))]);
        }
        errors = RowMajor.Aligned<TValue>(
            propagations.Max(ofRun => ofRun.FirstOrDefault()?.Operation.Rows ?? 0), QuadratureMatrix.Width);
    }

    public int Count { get; }

    public IReadOnlyList<SweptRun> Runs => runs;

    public void Add(int run, int sum, Matrix residuals, Matrix columns)
    {
        var (operation, weights, targets) = propagations[run][sum];
        Dense.Convert<double, TValue>(residuals.Values, given.Values);
        RowMajor<TValue> storage = storages[run];
        if (sum > 0)
            Dense.AddProduct(1, storage, errors.Slice(0, given.Rows), given.Slice(given.Rows - storage.Rows, storage.Rows));
        errors.Values.Clear();
        Dense.AddProduct(1, operation, given, errors.Slice(0, operation.Rows));
        for (int row = 0, index = 0; index < targets.Length; row++)
        {
            Dense.Convert<TValue, double>(errors[row], entry);
            for (; index < (row + 1) * rowsPerEntry; index++)
                Dense.AddScaled<double>(weights[index], entry, columns[targets[index]]);
        }
    }

    /// <summary>Counted from the window's start. Single steps come first, where the solution changes fastest.</summary>
    private static int[] LongStepEnds(WeightedRun run, WindowBasis window, int inWholeRun)
    {
        int steps = window.End - window.Start, count = Math.Max(LeastLongSteps, inWholeRun * steps / run.Windows[^1].End);
        IEnumerable<int> ends = run.SnapshotSteps?.Select(step => step - window.Start) ?? Enumerable.Range(1, count)
            .Select(index => Math.Max(index, (int)Math.Round(steps * Math.Pow((double)index / count, 2))));
        return [.. ends.Append(steps).Where(end => end > 0 && end <= steps).Distinct()];
    }

    private Propagation Propagate(
        ModeLayout layout, LinearOperator linear, Matrix outputs, StepSum sum, double[] times, double[][] stepWeights,
        Random random)
    {
        Matrix inverse = linear.ForStage(times[sum.Last] - times[sum.First - 1]);
        if (!layout.TryInvert(inverse))
            throw new ConvergenceException("The reduced equations are singular for this basis.");
        double[] weights =
        [
            .. stepWeights.Select(ofSteps => Dense.Norm(ofSteps.AsSpan(sum.First..(sum.Last + 1))))
                .SelectMany((weight, field) => Enumerable.Repeat(weight, layout.Modes[field] * rowsPerEntry))
                .Concat(Enumerable.Repeat(1.0, outputs.Rows * rowsPerEntry))
                .Select(weight => (2 * random.Next(2) - 1) * weight / Math.Sqrt(rowsPerEntry)),
        ];
        return new(
            RowMajor.Of<TValue>(Matrix.Stack(inverse.Columns, inverse, outputs.Times(inverse))), weights,
            [.. weights.Select(_ => random.Next(Count))]);
    }

    /// <summary>What takes r + S e⁻ to e and the probes' errors, and where each of those is added with what weight.</summary>
    private sealed record Propagation(RowMajor<TValue> Operation, double[] Weights, int[] Targets);
}
