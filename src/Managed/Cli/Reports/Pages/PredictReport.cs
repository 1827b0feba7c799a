using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Discretisation;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about one run of a reduced model.</summary>
internal static class PredictReport
{
    public static ReportPage Page(ModelFile file, ReducedRun run, bool extrapolated)
    {
        Subdomain part =
            Domain.Bind(file.Model.Case, file.ReadMesh(), new Input.Findings()).At(run.Trajectory.Parameters).Part();
        ReportPage page = RunSections.NewPage("Prediction", part.Case);
        Conclude(page, run.EstimatedError, file.Model.Tolerance, extrapolated, file.Record.Limit);
        RunSections.AddQuantities(page, run.History);
        FieldGallery.Of(new Scene(part), file, run.Trajectory).AddTo(page.Section("Fields"));
        RunSections.AddProbes(page.Section("Probes"), run.History, part.Dimension);
        RunSections.AddInputs(page, part, [["Model", file.Path]]);
        RunSections.AddParameters(page, part.Case, run.Trajectory.Parameters);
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
}
