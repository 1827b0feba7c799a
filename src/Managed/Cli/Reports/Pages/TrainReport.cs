using RomPetsc.Assembly;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Discretisation;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about a training, made from the model's file as its users will read it.</summary>
internal sealed class TrainReport
{
    private readonly Subdomain part;
    private readonly ModelFile file;
    private readonly TrainingRecord record;
    private readonly string[][] origin;
    private readonly double tolerance;
    private readonly double[] nominal;
    private readonly ReducedRun? run;
    private readonly FieldGallery? gallery;
    private readonly SamplePicture whole;
    private readonly SamplePicture? close;

    /// <summary>Collective. The file may be closed afterwards.</summary>
    public TrainReport(Scene scene, ModelFile file)
    {
        (part, this.file, record, tolerance) = (scene.Part, file, file.Record, file.Model.Tolerance);
        (origin, scene.RoundOff) = (RecordSections.OriginOf(file), RoundOff.Of(file.Model));
        nominal = [.. file.Model.Case.Parameters.Select(parameter => parameter.Value)];
        run = new Predictor(file.Model).TryRun(nominal);
        double[] failed = [run is null ? 1 : 0];
        scene.Max(failed);
        gallery = failed[0] > 0 ? null
            : FieldGallery.Of(scene, new(part, file.ReadModes(part), run!.Trajectory), run.History.Steps);
        Framing framing = gallery?.Framing ?? Framing.Of(scene, part.NewState());
        whole = new SamplePicture(scene, framing.Whole, record.SampledCells, record.IndicatorCells) { Inset = framing.Close };
        close =
            framing.Close is null ? null : new SamplePicture(scene, framing.Close, record.SampledCells, record.IndicatorCells);
    }

    public ReportPage Page(double seconds)
    {
        ReportPage page = RunSections.NewPage("Training", part.Case);
        Conclude(page, seconds);
        AddConvergence(page.Section("Convergence"));
        AddSamples(page.Section("Sampled elements"));
        AddSpectra(page.Section("Basis"));
        page.Section("The model at the nominal parameters");
        if (run is null || gallery is null)
        {
            page.Paragraph("The reduced equations did not converge there.");
        }
        else
        {
            gallery.AddTo(page);
            var charts = new ProbeCharts(run.History, part.Dimension, RoundOff.Of(file.Model));
            charts.AddProbes(page);
            charts.AddLines(page);
            RunSections.AddQuantities(page, run.History, part.Dimension);
        }
        RecordSections.AddModel(page, file, ofReduction: "Measured against the full solves of this training.");
        RunSections.AddInputs(page, part, [.. origin, ["Seed", Invariant($"{part.Case.Training.Seed}")]]);
        RunSections.AddParameters(page, part.Case, nominal, "Nominal");
        return page;
    }

    private void Conclude(ReportPage page, double seconds)
    {
        Comparison[] checks = [.. record.Comparisons.Where(comparison => !comparison.InBasis)];
        string errors = ErrorCharts.ByField(Comparison.LargestErrors(checks.Length > 0 ? checks : record.Comparisons));
        string solves = RunSections.Counted(checks.Length, "full solve");
        int rough = checks.Count(comparison => comparison.IsRough);
        string[] facts =
        [
            checks.Length > 0
                ? $"Against {solves} outside the basis, the largest errors are {errors}."
                    + (rough > 0 ? Invariant($" {rough} of those took rough steps, and so did the model beside them.") : "")
                : $"Against the full solves in the basis, the largest errors are {errors}. No other parameters were checked.",
            ErrorCharts.OfOutputs(checks.Length > 0 ? checks : record.Comparisons).TrimStart(),
            Invariant($"The model has {record.Kept.Modes} modes for {record.Dofs:N0} unknowns, ")
                + Invariant($"and samples {record.Kept.SampledElements:N0} of {record.Elements:N0} elements. ")
                + $"Training took {DisplayUnit.Show(seconds, "s")}.",
            RunSections.TimeError(record.TimeError ?? double.NaN, file.Model.MeshErrors is not null),
        ];
        string goal = $"The tolerance of {ErrorCharts.Tolerance(tolerance)}";
        if (record.Limit is null)
            page.Conclude(Verdict.Good, $"{goal} was reached.", facts);
        else
            page.Conclude(Verdict.Bad, $"{goal} was not reached. The last model is kept.", [record.Limit, .. facts]);
    }

    private void AddConvergence(ReportPage page)
    {
        GreedyRound[] rounds = record.Rounds;
        double[] numbers = Count(1, rounds.Length);
        var chart = new Chart(new Axis("Round") { Whole = true }, ErrorCharts.RelativeError);
        for (int field = 0; field < Field.Count; field++)
            chart.Line(Field.Symbols[field], numbers, [.. rounds.Select(round => Largest(round.Comparisons, field))]);
        page.Figure(chart.HorizontalLine("tolerance", tolerance),
            "The largest error of each field over the full solves known in each round of the greedy search.");
        ErrorCharts.AddEstimates(
            page, record.Comparisons, tolerance, " It was calibrated during training; 'validate' tests it afresh.");
        page.Table(
            ["Round", "Solves in basis", "Modes (u, p, T)", "Elements", "Points", "Indicator elements", "Error in basis",
                "Error outside"],
            rounds.Select((round, index) => new[]
            {
                Invariant($"{index + 1}{(index == record.KeptRound ? " (kept)" : "")}"), Invariant($"{round.SolvesInBasis}"),
                Invariant($"{round.Modes} ({string.Join(", ", round.ModesByField)})"), Invariant($"{round.SampledElements:N0}"),
                Invariant($"{round.SampledPoints:N0}"), Invariant($"{round.IndicatorElements:N0}"), Worst(round, inBasis: true),
                Worst(round, inBasis: false),
            }));

        static double Largest(Comparison[] comparisons, int field) =>
            comparisons.Length == 0 ? double.NaN : Comparison.LargestErrors(comparisons)[field];

        static string Worst(GreedyRound round, bool inBasis) =>
            round.Comparisons.Where(one => one.InBasis == inBasis).MaxBy(one => one.Worst) is { } worst
                ? ErrorCharts.Error(worst.Worst)
                : "–";
    }

    private void AddSamples(ReportPage page)
    {
        string caption = Invariant($"The {record.SampledCells.Length:N0} elements of the reduced equations (shaded, with dots)")
            + (record.IndicatorCells.Length > 0
                ? Invariant($" and the {record.IndicatorCells.Length:N0} of the error indicator (crosses)")
                : "")
            + (part.Dimension == 3 ? ", projected onto a slice of the mesh." : ".");
        page.Figure(whole, caption + Panel.Remarks(part, whole.Raster.View));
        if (close is not null)
            page.Figure(close, "The same within the dashed frame.");
    }

    private void AddSpectra(ReportPage page)
    {
        var decay = new Chart(new Axis("Mode") { Whole = true }, new Axis("Eigenvalue over the first") { Log = true });
        var projection = new Chart(new Axis("Modes") { Whole = true }, ErrorCharts.RelativeError);
        foreach (var (basis, eigenvalues) in record.Eigenvalues.Index())
        {
            string name = record.Eigenvalues.Length == 1 ? "u, p and T coupled" : Field.Symbols[basis];
            decay.Line(name, Count(1, eigenvalues.Length), [.. eigenvalues.Select(value => value / eigenvalues[0])]);
            // With every mode nothing is left but rounding, which would only stretch the axis.
            projection.Line(name, Count(0, eigenvalues.Length), record.ProjectionErrors[basis][..eigenvalues.Length]);
        }
        page.Figure(decay, "The POD eigenvalues of the solves in the basis.");
        page.Figure(projection.HorizontalLine("tolerance", tolerance),
            "The largest error of projecting one of those solves onto the leading modes.");
    }

    private static double[] Count(int first, int count) => [.. Enumerable.Range(first, count).Select(number => (double)number)];
}
