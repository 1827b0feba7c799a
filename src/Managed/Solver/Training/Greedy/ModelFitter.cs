using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Physics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Greedy;

/// <summary>
/// Makes a model that reproduces the full solves in its basis well within the tolerance. It tightens the POD and
/// quadrature tolerances, where the case does not fix them, until that holds. Every method is collective.
/// </summary>
internal sealed class ModelFitter(TrainingProblem problem, Projection? equilibrium, ILogger log)
{
    // Shares of the tolerance. The rest is left for parameters that were not solved.
    private const double InBasisShare = 0.65, FirstQuadratureShare = 0.25;

    // A rule's error is predicted with the elastic stiffness. Rock that yields is far softer, and keeps its errors.
    private const double FirstQuadratureShareIfYielding = 0.02;

    // Among many solves the hardest are known, and half a dozen checks will follow, so less need be left.
    private const double InBasisShareOfMany = 0.75;

    // A probe gets adjoint modes if the projection misses this share in its stresses. Other parameters do a few times worse.
    private const double AdjointShare = 0.25;

    // Tightening stops here, where the archive's own projection error begins to count, and where a rule is nearly the mesh's.
    private const double LeastShare = 0.003, LeastQuadratureShare = 0.001;
    private const int MostAttempts = 5;

    // Of u, p and T. In undrained rock p follows the volumetric strain, so u must be far closer than its own error asks.
    // A plastic zone has another shape at any other parameters, so it must be closer still.
    private readonly double[] podShares = [problem.Yields ? 0.015 : 0.03, 0.15, 0.1];
    private readonly QuadratureRunSelection selection = new(problem.Space);
    private IReadOnlyList<ArchivedRun> inRules = [];
    private double quadratureShare = problem.Yields ? FirstQuadratureShareIfYielding : FirstQuadratureShare;
    private TrainedModel? last;

    /// <summary>Null leaves them out.</summary>
    public AdjointModes? Adjoints { get; init; }

    /// <summary>
    /// What the basis of some runs would miss of others: about the least error that a model on it can have there.
    /// </summary>
    public double ProjectionError(IReadOnlyList<ArchivedRun> runs, IEnumerable<ArchivedRun> others)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        ReducedBasis basis = Basis(runs);
        return others.Max(other => basis.WeightedProjectionErrors(other).Max());
    }

    public TrainedModel Fit(IReadOnlyList<ArchivedRun> runs, IProgressSink progress)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        (TrainedModel Model, double Error)? best = null;
        double limit = problem.Tolerance * (runs.Count > QuadratureRunSelection.Least ? InBasisShareOfMany : InBasisShare);
        for (int attempt = 1; ; attempt++)
        {
            TrainedModel trained = Build(runs, progress);
            Comparison[] comparisons = Compare(trained, runs, runs.Count);
            double worst = comparisons.Max(comparison => comparison.Worst);
            double[] errors = [.. Enumerable.Range(0, Field.Count).Select(field => comparisons.Max(each => Blame(each, field)))];
            log.LogDebug(
                "Modes {Modes}, {Cells} elements, {Points} points (NNLS: {Stop}); errors {Errors}; of outputs {Outputs}.",
                trained.Basis.Windows.Select(window => $"{window.End}: {string.Join('+', window.Layout.OfState)}"),
                trained.Cells.Length, trained.Model.Windows.Select(window => window.Equations.PointCount), trained.Stop,
                Comparison.LargestErrors(comparisons).Select(error => $"{error:0.0e0}"),
                comparisons.MaxBy(each => each.WorstOutput)!.OutputErrors?.Select(error => $"{error:0.0e0}"));
            if (best is null || worst < best.Value.Error || double.IsInfinity(best.Value.Error))
                best = (trained, worst);
            if (worst <= limit || attempt == MostAttempts)
                return best.Value.Model;

            // The next rules will be fitted to the solve that is worst now, which may be all that it needs.
            if (attempt == 1 && !inRules.Contains(runs[comparisons.Index().MaxBy(each => each.Item.Worst).Index]))
                continue;

            // An error of p that its own modes do not explain comes more often from those of u than from the rule.
            bool isUnexplained = ProjectsFarBetter(trained, runs, comparisons);
            bool blamesStrain = isUnexplained && errors[Field.Pressure] == worst;
            if (blamesStrain)
                (errors[Field.Displacement], errors[Field.Pressure]) = (worst, 0);
            if (!Tighten(errors, quadratureToo: isUnexplained && (!blamesStrain || attempt > 1)))
                return best.Value.Model;
        }
    }

    /// <summary>The model against each full solve, of which so many first ones are in its basis.</summary>
    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis) =>
        Compare(trained, runs, inBasis, out _);

    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis, out SharedRun[] reduced)
    {
        Comparison[] comparisons = Measure(trained, runs, inBasis, out reduced);
        selection.Note(comparisons);
        return comparisons;
    }

    /// <summary>Of an earlier model, whose errors say little of where the next rules should be fitted.</summary>
    public double LargestError(TrainedModel trained, IReadOnlyList<ArchivedRun> runs) =>
        Measure(trained, runs, 0, out _).Max(each => each.Worst);

    private Comparison[] Measure(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis, out SharedRun[] reduced)
    {
        reduced = SharedRun.At(trained.Model, [.. runs.Select(run => run.Parameters)], problem.Ranks,
            [.. runs.Select(run => run.Grid)]);
        ReducedOutputs? outputs = runs[0].Outputs is null ? null : OutputsOf(trained);
        return [.. reduced.Select((run, index) => new Comparison(
            runs[index].Parameters,
            trained.ErrorsOf(run.Trajectory, runs[index]),
            trained.Model.Calibration?.Estimate(run.Indicators) ?? double.NaN,
            index < inBasis) { OutputErrors = runs[index].Outputs?.ErrorsOf(outputs!.Of(run.Trajectory)) })];
    }

    /// <summary>The largest error of a field and of the outputs that come from it. Stresses and the like come from u.</summary>
    private double Blame(Comparison comparison, int field)
    {
        IEnumerable<int?> kinds = Enumerable.Range(0, OutputScales.Kinds).Select(kind => (int?)kind)
            .Concat(problem.Case.Quantities.Select(quantity => quantity.Outflow?.Field ?? OutputScales.KindOf(quantity.Output)));
        return (comparison.OutputErrors ?? []).Zip(kinds)
            .Where(each => (each.Second is null or OutputScales.Stress ? Field.Displacement : each.Second) == field)
            .Select(each => each.First).Aggregate(comparison.Errors[field], Math.Max);
    }

    private TrainedModel Build(IReadOnlyList<ArchivedRun> runs, IProgressSink progress)
    {
        double quadratureTolerance = problem.Settings.QuadratureTolerance ?? quadratureShare * problem.Tolerance;
        foreach (TimeWindow window in last?.Model.Windows ?? [])
            window.DropTables();
        ReducedBasis basis = Basis(runs);
        if (last is null && Adjoints?.Add(ProbesThatNeedAdjoints(basis, runs)) == true)
            basis = Basis(runs);
        inRules = selection.Of(runs, run => basis.ProjectionErrors(run).Max());
        last = GalerkinBuilder.Build(problem, equilibrium, basis, inRules, quadratureTolerance, last, progress);
        return OutflowBuilder.AddTo(last, problem, runs, quadratureTolerance);
    }

    private ReducedOutputs OutputsOf(TrainedModel trained) =>
        new(problem, trained.Basis.Nodal(problem.Archive), trained.Model.Outflows);

    /// <summary>Those whose stresses even the best approximation in the basis gets far less well than the fields.</summary>
    private IEnumerable<int> ProbesThatNeedAdjoints(ReducedBasis basis, IReadOnlyList<ArchivedRun> runs)
    {
        if (problem.Settings is not { Basis: BasisKind.ByField, AdaptsBasis: true } || runs[0].Outputs is null
            || problem.Case.IsStaged)
        {
            return [];
        }

        // The adjoints are elastic ones. Where rock creeps or yields they would need the rule to be exact around the probe.
        var instance = new CaseInstance(problem.Case, problem.Space.First);
        if (problem.Case.Materials.Where((_, term) => !instance.Law(term).Declaration.HasConstantStiffness).Any())
            return [];
        var outputs = new ReducedOutputs(problem, basis.Nodal(problem.Archive), []);
        return [.. runs.SelectMany(run =>
            run.Outputs!.ProbesOffInStress(outputs.Of(Projected(basis, run))!, AdjointShare * problem.Tolerance)).Distinct()];
    }

    private Trajectory Projected(ReducedBasis basis, ArchivedRun run) =>
        basis.Project(new CaseInstance(problem.Case, run.Parameters), run.Grid, run.States, equilibrium);

    private ReducedBasis Basis(IReadOnlyList<ArchivedRun> runs) =>
        BasisBuilder.Build(problem, runs,
            [.. podShares.Select(share => problem.Settings.PodTolerance ?? share * problem.Tolerance)], Adjoints?.Modes);

    /// <summary>
    /// False if nothing is left to tighten. A field's error comes from the others' modes too, so all get a little closer.
    /// </summary>
    private bool Tighten(double[] errors, bool quadratureToo)
    {
        double aim = 0.6 * InBasisShare * problem.Tolerance, leastPod = LeastShare * problem.Spaces.Fineness;
        double[] factors = [.. errors.Select(error => double.IsNaN(error) ? 0.5 : Math.Clamp(aim / error, 0.1, 1))];
        bool podIsFree = problem.Settings.PodTolerance is null && podShares[Array.IndexOf(factors, factors.Min())] > leastPod;
        bool quadratureIsFree =
            problem.Settings is { QuadratureTolerance: null, Quadrature: not QuadratureKind.Full }
                && quadratureShare > LeastQuadratureShare;
        for (int field = 0; field < Field.Count && podIsFree; field++)
            podShares[field] = Math.Max(leastPod, podShares[field] * Math.Min(factors[field], Math.Cbrt(factors.Min())));
        double ofQuadrature = quadratureToo || !podIsFree ? Math.Max(0.2, factors.Min()) : Math.Cbrt(factors.Min());
        quadratureShare = Math.Max(LeastQuadratureShare, quadratureShare * ofQuadrature);
        return podIsFree || quadratureIsFree;
    }

    /// <summary>Whether the best approximation in the basis is far better than the model, where that is worst.</summary>
    private bool ProjectsFarBetter(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, Comparison[] comparisons)
    {
        const double FarBetter = 0.15;
        var (index, worst) = comparisons.Index().MaxBy(each => each.Item.Worst);
        ArchivedRun run = runs[index];
        if (!(worst.WorstOutput > worst.WorstField))
            return trained.Basis.ProjectionErrors(run).Max() < FarBetter * worst.Worst;
        History? outputs = OutputsOf(trained).Of(Projected(trained.Basis, run));
        return run.Outputs!.ErrorsOf(outputs)[Array.IndexOf(worst.OutputErrors!, worst.WorstOutput)] < FarBetter * worst.Worst;
    }
}
