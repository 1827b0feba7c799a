using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>The solution reproduction problem: one run at the centre of the ranges, with all its steps as snapshots.</summary>
internal sealed class Reproduction(TrainingProblem problem, Projection? equilibrium, ArchivedRun run, PaperPage page)
{
    private const int PicturedModes = 12;

    private static readonly int[] Sizes = [2, 4, 6, 8, 10, 12, 14, 16, 18, 20];
    private static readonly double[] RuleTolerances = [1e-3, 1e-5, 1e-7], Across = [.. Sizes.Select(size => (double)size)];
    private static readonly TrainingSettings Settings = PaperMethod.Settings with { QuadratureSamples = 0 };

    public void Report()
    {
        page.Report.Section("Solution reproduction: data compression");
        ReportCompression();
        page.Report.Section("Solution reproduction: hyper-reduction");
        ReportQuadrature();
    }

    private void ReportCompression()
    {
        double[] eigenvalues = Basis(1, BasisKind.Coupled).Spectra[0].Eigenvalues;
        var decay = new Chart(new Axis("Mode, n") { Whole = true }, new Axis("λn / λ1") { Log = true });
        decay.Line("", [.. eigenvalues.Select((_, mode) => mode + 1.0)], [.. eigenvalues.Select(each => each / eigenvalues[0])]);
        page.Report.Figure(decay, "The eigenvalues of the coupled POD.");

        double[][] coupled = ProjectionErrors(BasisKind.Coupled), own = ProjectionErrors(BasisKind.ByField);
        foreach (var (field, symbol) in Field.Symbols.Index())
        {
            Chart chart = new Chart(PaperMethod.ModesAxis, PaperMethod.ErrorAxis)
                .Line("part of the coupled modes", Across, [.. coupled.Select(errors => errors[field])])
                .Line("its own POD", Across, [.. own.Select(errors => errors[field])]);
            page.Report.Figure(chart, $"The projection error of {symbol}.");
        }
        page.Table(
            ["N", "λN / λ1", .. Field.Symbols.Select(symbol => $"{symbol}: coupled / own POD")],
            [.. Sizes.Select((size, index) => (string[])
            [
                $"{size}", $"{eigenvalues.ElementAtOrDefault(size - 1) / eigenvalues[0]:0.0e0}",
                .. coupled[index].Zip(own[index], (first, second) => $"{first:0.0e0} / {second:0.0e0}"),
            ])]);
    }

    private void ReportQuadrature()
    {
        ReducedBasis[] bases = [.. Sizes.Select(size => Basis(size, BasisKind.Coupled))];
        double[] projection =
            [.. bases.Select(each => PaperMethod.Error(each.ProjectionErrors(run), run, each))];
        double[] full = [.. bases.Select(basis => ErrorOf(Build(basis, QuadratureKind.Full, 0)))];
        Chart errorChart = new Chart(PaperMethod.ModesAxis, PaperMethod.ErrorAxis)
            .Line("projection", Across, projection).Line("full quadrature", Across, full);
        var shareChart = new Chart(PaperMethod.ModesAxis, new Axis("Sampled elements, %") { Includes = [0] });
        var cells = new List<string[]>();
        var pictured = new List<(double Tolerance, long[] Cells)>();
        foreach (var (index, tolerance) in RuleTolerances.Index())
        {
            TrainedModel[] models = [.. bases.Select(basis => Build(basis, QuadratureKind.Elements, tolerance))];
            double[] errors = [.. models.Select(ErrorOf)];
            double[] shares = [.. models.Select(model => 100.0 * model.Cells.Length / problem.Mesh.Part.TotalCells)];
            errorChart.Line($"rule to {tolerance:0e0}", Across, errors);
            shareChart.Line($"rule to {tolerance:0e0}", Across, shares, Pen.Number(2 + index));
            cells.Add([.. errors.Zip(shares, (error, share) => $"{error:0.0e0} ({share:0.0} %)")]);
            pictured.Add((tolerance, models[Array.IndexOf(Sizes, PicturedModes)].Cells));
        }
        page.Report.Figure(errorChart, "The Galerkin model's error.")
            .Figure(shareChart, "The share of the elements in its rule.");
        Picture(pictured[0].Tolerance, pictured[0].Cells);
        Picture(pictured[^1].Tolerance, pictured[^1].Cells);
        page.Table(
            ["N", "Projection", "Full quadrature", .. RuleTolerances.Select(tolerance => $"Rule to {tolerance:0e0} (elements)")],
            [.. Sizes.Select((size, row) => (string[])
                [$"{size}", $"{projection[row]:0.0e0}", $"{full[row]:0.0e0}", .. cells.Select(column => column[row])])]);
    }

    private void Picture(double tolerance, long[] cells)
    {
        var scene = new Scene(problem.Mesh.Part, problem.Ranks);
        page.Report.Figure(
            new SamplePicture(scene, Framing.Of(scene, scene.Part.NewState()).Whole, cells, []),
            $"The {cells.Length} sampled elements for N = {PicturedModes} and a rule to {tolerance:0e0}.");
    }

    private double[][] ProjectionErrors(BasisKind kind) =>
        [.. Sizes.Select(size => Basis(size, kind).ProjectionErrors(run))];

    private ReducedBasis Basis(int modes, BasisKind kind) =>
        BasisBuilder.Build(problem.With(Settings with { Basis = kind, MaxModes = modes }), [run], [0, 0, 0]);

    private TrainedModel Build(ReducedBasis basis, QuadratureKind kind, double tolerance) =>
        GalerkinBuilder.Build(problem.With(Settings with { Quadrature = kind }), equilibrium, basis, [run], tolerance);

    private double ErrorOf(TrainedModel trained) =>
        PaperMethod.Error(trained, SharedRun.At(trained.Model, [run.Parameters], problem.Ranks)[0], run);
}
