using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Training;

namespace RomPetsc.Tests.Reduced;

/// <summary>The loop alone, on heat conduction along a rod of three materials whose conductivities are the parameters.</summary>
public class TrainingLoopTests
{
    private const int Nodes = 60, Parameters = 3;

    private static readonly ErrorBudget Budget = new(1e-3);

    [Fact]
    public void A_confirmed_model_holds_at_fresh_parameters_and_cost_two_accurate_solves()
    {
        var (rod, model) = Start(new Rod(budget: 100));

        Assert.True(TrainingLoop.Train(rod, model, Budget, firstBatch: 2));

        Assert.Equal((TrainingLoop.Confirmations, 0), (rod.AccurateSolves, rod.Refinements));
        Assert.InRange(model.Fits, 1, 3);
        Assert.InRange(ErrorAtFreshParameters(model), Budget.Tolerance / 100, Budget.Tolerance);
    }

    [Fact]
    public void Rough_solves_that_miss_what_accurate_ones_show_are_refined()
    {
        // With one step the rough solves hold nothing of how the heat spreads.
        var (rod, model) = Start(new Rod(budget: 100) { RoughSteps = 1 });

        Assert.True(TrainingLoop.Train(rod, model, Budget, firstBatch: 2));

        Assert.InRange(rod.Refinements, 1, 3);
        Assert.InRange(ErrorAtFreshParameters(model), 0, Budget.Tolerance);
    }

    [Fact]
    public void A_good_model_is_confirmed_with_the_last_solves_that_are_allowed()
    {
        var (rod, model) = Start(new Rod(budget: 12));

        Assert.True(TrainingLoop.Train(rod, model, Budget, firstBatch: 20));

        Assert.Equal((0, TrainingLoop.Confirmations), (rod.SolvesLeft, rod.AccurateSolves));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Too_few_solves_confirm_nothing(int budget)
    {
        var (rod, model) = Start(new Rod(budget) { RoughSteps = 1 });

        Assert.False(TrainingLoop.Train(rod, model, Budget, firstBatch: 2));

        Assert.Equal(0, rod.SolvesLeft);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(double.NaN)]
    public void A_model_that_misses_its_own_solves_is_given_up_early(double error)
    {
        var (rod, model) = Start(new Rod(budget: 100));
        model.AddedError = error;

        Assert.False(TrainingLoop.Train(rod, model, Budget, firstBatch: 2));

        Assert.Equal((3, 0), (model.Fits, rod.AccurateSolves));
    }

    [Fact]
    public void An_error_that_more_solves_cannot_remove_tightens_the_fit_and_adds_only_the_checks()
    {
        var (rod, model) = Start(new Rod(budget: 100));
        model.ErrorUntilTightened = 10 * Budget.Tolerance;

        Assert.True(TrainingLoop.Train(rod, model, Budget, firstBatch: 2));

        Assert.Equal(3, model.Fits);
        Assert.InRange(model.Solves - model.TightenedAt.Value, 4, 6);
    }

    private static (Rod, Galerkin) Start(Rod rod)
    {
        var model = new Galerkin();
        model.Extend([Solve([0.5, 0.5, 0.5], rod.RoughSteps)]);
        return (rod, model);
    }

    private static double ErrorAtFreshParameters(Galerkin model) =>
        model.Check([.. Draw(new Random(7), 30).Select(at => Solve(at, Rod.AccurateSteps))]);

    private static double[][] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, Parameters).Select(_ => random.NextDouble()).ToArray())];

    /// <summary>Implicit Euler for u' + K(μ) u = f, in the span of the basis's columns; by default at all nodes.</summary>
    private static Run Solve(double[] parameters, int steps, Matrix<double> basis = null)
    {
        basis ??= Matrix<double>.Build.DenseIdentity(Nodes);
        double Conductance(int cell) => 100 * Math.Pow(10, parameters[Math.Min(cell * Parameters / Nodes, Parameters - 1)]);
        var stiffness = Matrix<double>.Build.Dense(Nodes, Nodes, (i, j) =>
            i == j ? Conductance(i) + Conductance(i + 1) : Math.Abs(i - j) == 1 ? -Conductance(Math.Max(i, j)) : 0);
        var factors = basis.TransposeThisAndMultiply(basis + stiffness * basis / steps).LU();
        var source = basis.TransposeThisAndMultiply(Vector<double>.Build.Dense(Nodes, node => node == 10 ? 1 : 0));
        var states = Matrix<double>.Build.Dense(basis.ColumnCount, steps + 1);
        for (int step = 1; step <= steps; step++)
            states.SetColumn(step, factors.Solve(states.Column(step - 1) + source / steps));
        return new(parameters, basis * states);
    }

    private sealed record Run(double[] Parameters, Matrix<double> States)
    {
        public double ErrorOf(Matrix<double> other) => (other - States).FrobeniusNorm() / States.FrobeniusNorm();
    }

    private sealed class Rod(int budget) : IFullModel<Run>
    {
        public const int AccurateSteps = 64;

        public int RoughSteps { get; set; } = 12;

        public int SolvesLeft { get; private set; } = budget;

        public int AccurateSolves { get; private set; }

        public int Refinements { get; private set; }

        public IReadOnlyList<Run> SolveRoughly(IReadOnlyList<double[]> parameters) => SolveAll(parameters, RoughSteps);

        public IReadOnlyList<Run> SolveAccurately(IReadOnlyList<double[]> parameters)
        {
            AccurateSolves += parameters.Count;
            return SolveAll(parameters, AccurateSteps);
        }

        public void Refine() => (RoughSteps, Refinements) = (2 * RoughSteps, Refinements + 1);

        private Run[] SolveAll(IReadOnlyList<double[]> parameters, int steps)
        {
            Assert.InRange(parameters.Count, 0, SolvesLeft);
            SolvesLeft -= parameters.Count;
            return [.. parameters.Select(at => Solve(at, steps))];
        }
    }

    /// <summary>Its indicator is the true error of a rough solve.</summary>
    private sealed class Galerkin : ISurrogate<Run>
    {
        private readonly Random random = new(1);
        private readonly List<Run> runs = [];
        private Matrix<double> fitted;

        public int Solves => runs.Count;

        public int Fits { get; private set; }

        public double AddedError { get; set; }

        /// <summary>An error that only solves outside the basis show, and that no number of solves removes.</summary>
        public double ErrorUntilTightened { get; set; }

        public int? TightenedAt { get; private set; }

        public IReadOnlyList<double[]> Unexplored(int count) => Draw(random, count);

        public IReadOnlyList<double[]> Next(int count) => Worst(count);

        public IReadOnlyList<double[]> Worst(int count) =>
            [.. Draw(random, 30).OrderByDescending(at => Check([Solve(at, 4)])).Take(count)];

        public void Extend(IReadOnlyList<Run> solves) => runs.AddRange(solves);

        public double ProjectionError(IReadOnlyList<Run> solves)
        {
            Matrix<double> basis = Pod();
            return solves.Max(run => run.ErrorOf(basis * basis.TransposeThisAndMultiply(run.States)));
        }

        public double Fit(bool isDraft)
        {
            (fitted, Fits) = (Pod(), Fits + 1);
            return Check(runs);
        }

        public double Check(IReadOnlyList<Run> solves) => solves
            .Select(run => AddedError + run.ErrorOf(Solve(run.Parameters, run.States.ColumnCount - 1, fitted).States))
            .DefaultIfEmpty().Max() + (TightenedAt is null && solves != runs ? ErrorUntilTightened : 0);

        public bool TryTighten() => TightenedAt is null && ErrorUntilTightened > 0 && (TightenedAt = Solves) > 0;

        private Matrix<double> Pod()
        {
            var svd = runs.Select(run => run.States.TransposeAndMultiply(run.States) / Math.Pow(run.States.FrobeniusNorm(), 2))
                .Aggregate((sum, each) => sum + each).Svd();
            return svd.U.SubMatrix(0, Nodes, 0, svd.S.Count(energy => Math.Sqrt(energy) > Budget.Basis / 2));
        }
    }
}
