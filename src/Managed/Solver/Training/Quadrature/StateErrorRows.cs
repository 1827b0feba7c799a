using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Quadrature;

/// <summary>
/// Rows whose norm is the error that a quadrature rule causes in the reduced solution. The paper multiplies each step's
/// residual r by the inverse Jacobian; here the error is also carried on in time, e = J⁻¹(r + S e⁻) with S the storage
/// terms, and weighed as the tolerance is. A sparse random projection folds all runs, steps and modes into a fixed
/// number of rows as they are made.
/// </summary>
internal sealed class StateErrorRows : IQuadratureRows
{
    // Steps are summed in windows. A rule that is fitted to one run needs short ones, or it is inaccurate within them.
    private const int WindowsOfMany = 12, WindowsOfOne = 120;
    private const int RowsPerEntry = 4;

    private readonly List<WindowedRun> runs = [];
    private readonly List<Propagation[]> propagations = [];
    private readonly Matrix given, carried;

    /// <param name="model">Its layout and regions are used.</param>
    /// <param name="trajectories">The runs on which the rule must be accurate.</param>
    /// <param name="importance">See <see cref="ArchivedRun.Importance"/>.</param>
    /// <param name="random">Draws the projection.</param>
    /// <param name="isAlone">Whether the rule is fitted to these trajectories and no others.</param>
    public StateErrorRows(
        ReducedModel model, IEnumerable<Trajectory> trajectories, double[][]? importance, Random random, bool isAlone = false)
    {
        double[] times = model.Grid.Times;
        int[] modes = model.Layout.OfState;
        TimeGrid grid = model.Grid;
        int[] ends = model.Case.Training.SnapshotSteps?.Select(step => grid.Locate(grid.ReportedStages[step]).Step).ToArray()
            ?? WindowEnds(grid.Steps.Length - 1, isAlone ? WindowsOfOne : WindowsOfMany);
        Count = Lanes.RoundUp(200 + 20 * model.Layout.Unknowns) - 1;
        given = Matrix.Aligned(2 * modes.Sum(), QuadratureMatrix.Width);
        carried = Matrix.Aligned(modes.Sum(), QuadratureMatrix.Width);
        foreach (Trajectory trajectory in trajectories)
        {
            var tangents = new InitialTangents(new(model.Case, trajectory.Parameters), model.Strains);
            var linear = new LinearOperator(model.Regions, tangents, modes, modes);
            TimeWindow[] windows =
                [.. ends.Prepend(0).Zip(ends, (before, end) => TimeWindow.LongStep(trajectory, grid, modes, before + 1, end))];
            double[][] weights = StepWeights(trajectory, modes, times, importance);
            runs.Add(new WindowedRun(trajectory, grid, windows, tangents));
            propagations.Add([.. windows.Select(window => Propagate(model.Layout, linear, window, times, weights, random))]);
        }
    }

    public int Count { get; }

    public IReadOnlyList<WindowedRun> Runs => runs;

    public void Add(int run, int window, Matrix residuals, Matrix columns)
    {
        var (operation, weights, targets) = propagations[run][window];
        Matrix errors = given.Slice(residuals.Rows, residuals.Rows);
        if (window == 0)
            errors.Values.Clear();
        residuals.Values.CopyTo(given.Values);
        carried.Values.Clear();
        Dense.AddProduct(1, operation, given, carried);
        carried.Values.CopyTo(errors.Values);
        for (int entry = 0; entry < targets.Length; entry++)
            Dense.AddScaled(weights[entry], carried[entry / RowsPerEntry], columns[targets[entry]]);
    }

    /// <summary>Single steps at first, where the solution changes fastest.</summary>
    private static int[] WindowEnds(int steps, int windows) => [.. Enumerable.Range(1, windows)
        .Select(window => Math.Min(steps, Math.Max(window, (int)Math.Round(steps * Math.Pow((double)window / windows, 2)))))
        .Distinct()];

    private static double[][] StepWeights(Trajectory trajectory, int[] modes, double[] times, double[][]? importance) =>
    [
        .. trajectory.Norms(modes, times).Select((norm, field) => ArchivedRun.StepWeights(
            trajectory.States.CopyOfColumns(modes[..field].Sum(), modes[field]), times, norm, importance?[field])),
    ];

    private Propagation Propagate(
        ModeLayout layout, LinearOperator linear, TimeWindow window, double[] times, double[][] stepWeights, Random random)
    {
        int size = layout.StateSize;
        Matrix jacobian = new(size, size), storage = linear.Instant.Copy();
        linear.ForStage(times[window.Last] - times[window.First - 1], jacobian);
        storage.Slice(0, layout.Modes[Field.Displacement]).Values.Clear();
        Matrix inverse =
            layout.Invert(jacobian) ?? throw new ConvergenceException("The reduced equations are singular for this basis.");
        double[] weights =
        [
            .. stepWeights.Select(ofSteps => Dense.Norm(ofSteps.AsSpan(window.First..(window.Last + 1))))
                .SelectMany((weight, field) => Enumerable.Repeat(weight, layout.Modes[field] * RowsPerEntry))
                .Select(weight => (2 * random.Next(2) - 1) * weight / Math.Sqrt(RowsPerEntry)),
        ];
        return new(Matrix.SideBySide(inverse, inverse.Times(storage)), weights, [.. weights.Select(_ => random.Next(Count))]);
    }

    /// <summary>The matrix that takes [r, e⁻] to e, and where each entry of e is added with what weight.</summary>
    private sealed record Propagation(Matrix Operation, double[] Weights, int[] Targets);
}
