using Microsoft.Extensions.Logging.Abstractions;
using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>What <c>train</c> makes of each setting at one tolerance, with the paper's training set as its candidates.</summary>
internal sealed class Variants(TrainingProblem problem, Projection? equilibrium, PaperSolves solves, ArchivedRun[] test)
{
    private static readonly (string Name, TrainingSettings Settings)[] All =
    [
        ("the defaults", new()),
        ("windows = 1", new() { Windows = 1 }),
        ("basis = \"coupled\"", new() { Basis = BasisKind.Coupled }),
        ("compression = \"hpod\"", new() { Compression = Compression.HPod }),
        ("compression = \"hapod\"", new() { Compression = Compression.Hapod }),
        ("quadrature = \"elements\"", new() { Quadrature = QuadratureKind.Elements }),
        ("linear_terms = \"sampled\"", new() { LinearTerms = LinearTerms.Sampled }),
        ("indicator = \"time_averaged\"", new() { ChosenIndicator = IndicatorKind.TimeAveraged }),
        ("the paper's, with H-POD", PaperMethod.Settings with { Compression = Compression.HPod }),
    ];

    public void Report(PaperPage page)
    {
        page.Report.Section($"The settings of train, at a tolerance of {problem.Tolerance:0e0}");
        TrainingResult[] results = [.. All.Select(variant => Train(problem.With(variant.Settings)))];
        double[] seconds = Clock.Seconds([.. results.Select(result => Prediction(result.Trained.Model))]);
        page.Table(
            ["Setting", "Full solves", "Modes", "Elements", "Points", "Largest test error of a field", "Time of a prediction"],
            [.. results.Select((result, index) => (string[])
            [
                All[index].Name, $"{result.Comparisons.Length}", $"{result.Trained.LargestLayout.Unknowns}",
                $"{result.Trained.Cells.Length}", $"{result.Trained.MostPoints}",
                $"{TestError(result.Trained):0.0e0}", $"{seconds[index] / seconds[0]:0.0} ×",
            ])]);
    }

    private TrainingResult Train(TrainingProblem variant)
    {
        var known = new KnownSolves(variant, solves);
        var fitter = new ModelFitter(variant, equilibrium, NoProgress.Instance, NullLogger.Instance);
        return new GalerkinSurrogate(variant, fitter, NullLogger.Instance)
            .Train(known, known.SolveAccurately([variant.Space.First]), forOtherRanges: 0);
    }

    private double TestError(TrainedModel trained) =>
        new ModelErrors(problem, trained).At(test, inBasis: false).Max(comparison => comparison.WorstField);

    private Action Prediction(ReducedModel model)
    {
        var predictor = new Predictor(model);
        return () => predictor.Run(test[0].Parameters);
    }
}
