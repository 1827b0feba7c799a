using RomPetsc.Assembly;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Discretisation;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about one run of a reduced model.</summary>
internal static class PredictReport
{
    public static ReportPage Page(ModelFile file, ReducedRun run, History? ofNewProbes, bool extrapolated)
    {
        var (history, trajectory) = (run.History, run.Trajectory);
        Subdomain part = Domain.Bind(file.Model.Case, file.ReadMesh(), new Input.Findings()).At(trajectory.Parameters).Part();
        var scene = new Scene(part) { RoundOff = RoundOff.Of(file.Model) };
        var replay = new FieldReplay(part, file.ReadModes(part), trajectory);
        var gallery = FieldGallery.Of(scene, replay, history.Steps);
        ReportPage page = RunSections.NewPage("Prediction", part.Case);
        Conclude(page, run.EstimatedError, file.Model.Tolerance, extrapolated, file.Record.Limit);
        RunSections.AddQuantities(page, history, part.Dimension);
        RecordSections.AddModel(page, file);
        RunSections.AddErrorParts(page, history, isReduced: true);
        Peaks(scene, gallery.Framing, replay, history).AddTo(page.Section("Where and when the quantities peak"));
        gallery.AddTo(page.Section("Fields"));
        var charts = new ProbeCharts(history, part.Dimension, scene.RoundOff);
        charts.AddProbes(page.Section("Probes"));
        if (ofNewProbes is not null)
            new ProbeCharts(ofNewProbes, part.Dimension, scene.RoundOff)
                .AddProbes(page.Section("Probes that were not trained for"));
        charts.AddLines(page);
        RunSections.AddInputs(page, part, RecordSections.OriginOf(file));
        RunSections.AddParameters(page, part.Case, trajectory.Parameters);
        return page;
    }

    public static void Conclude(ReportPage page, double estimate, double tolerance, bool extrapolated, string? limit)
    {
        Verdict atBest = limit is null ? Verdict.Good : Verdict.Caution;
        var (kind, headline) =
            extrapolated ? (Verdict.Caution, "Extrapolated: neither the result nor its error estimate has been checked here.")
            : estimate <= tolerance ? (atBest, "The estimated error is within the model's tolerance.")
            : estimate <= 2 * tolerance ? (Verdict.Caution, "The estimated error is a little above the model's tolerance.")
            : double.IsNaN(estimate) ? (Verdict.Caution, "The error could not be estimated. Check this result with 'solve'.")
            : (Verdict.Bad, "The estimated error is well above the model's tolerance. Check this result with 'solve'.");
        List<string> reasons = [$"The tolerance is {ErrorCharts.Tolerance(tolerance)}"
            + (double.IsNaN(estimate) ? "." : $" and the estimate {ErrorCharts.Error(estimate)}.")];
        if (limit is not null)
            reasons.Add($"The model's training did not reach that tolerance. {limit}");
        page.Conclude(kind, headline, reasons);
    }

    private static QuantityGallery Peaks(Scene scene, Framing framing, FieldReplay replay, History history)
    {
        var gallery = new QuantityGallery(scene, framing, history, isReduced: true);
        int[] inTurn = [.. gallery.Drawn.OrderBy(quantity => history.Peaks[quantity].Time)];
        if (inTurn.Length == 0)
            return gallery;
        double[] times = Array.ConvertAll(inTurn, quantity => history.Peaks[quantity].Time);
        var (cells, placements) = (new Integrator(CellBatch.Of(scene.Part, scene.Part.Blocks)), replay.Placements());
        foreach (var (index, state) in replay.Through(cells.Points, times).Index())
            gallery.Add(inTurn[index], QuantityGallery.FieldOf(inTurn[index], scene, cells, state, times[index], placements));
        return gallery;
    }
}
