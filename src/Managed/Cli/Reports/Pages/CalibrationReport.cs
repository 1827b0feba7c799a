using RomPetsc.Cases;
using RomPetsc.Cli.Commands;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Posterior;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about a fit to measurements.</summary>
internal static class CalibrationReport
{
    public const string Uncounted = "The fit counts the error of the reduction, but not those of the time steps and of the mesh.";

    private static readonly Pen Fitted = Pen.Number(1) with { Dash = "none", Marker = null };

    public static ReportPage Page(ModelFile file, Parameter[] parameters, CalibrationStudy study)
    {
        var (found, posterior, warnings) = study;
        Fit fit = found.Fit;
        ReportPage page = RunSections.NewPage("Calibration", file.Model.Case);
        page.Conclude(
            !study.Converged ? Verdict.Bad : warnings.Count > 0 ? Verdict.Caution : Verdict.Good,
            posterior?.Chains.HaveMixed is false ? "The chains have not mixed."
                : warnings.Count > 0 ? "The fit needs care." : "The measurements determine the parameters.",
            [.. warnings, TallySummary.ErrorInWords(
                "The estimated error at the fit", found.Run.EstimatedError, file.Model.Tolerance), Uncounted]);

        if (posterior is not null)
            PosteriorSections.AddMarginals(page, posterior);
        page.Section(posterior is null ? "Parameters" : "Best fit").Table(
            ["Parameter", "Value", "Standard error", "From the noise alone", "Range"],
            [
                .. fit.Fitted.Select((_, index) => Row(fit, index)),
                .. parameters.Where(each => !each.Varies)
                    .Select(each => (string[])[each.Name, Number(each.Value, 6), "fixed", "", ""]),
            ]);
        if (fit.Fitted.Length > 1)
        {
            string[] names = [.. fit.Fitted.Select(parameter => parameter.Name)];
            page.Table(["Correlation", .. names], names.Select((name, row) => (string[])
            [
                name,
                .. names.Select((_, column) => Invariant($"{fit.Correlation(row, column):0.000}"))
            ]));
        }

        string[] header = ["Column", "Count", "Noise", "Residual (RMS)", "Model's error"];
        page.Section("Measurements").Table(header, found.Columns.Select(each =>
        {
            string Shown(double value) => Show(value, PointOutputs.UnitOf(each.Column.Output), 2);
            string noise = $"{Shown(each.Sigma)}, {(each.Estimated ? "estimated" : "given")}";
            string count = Invariant($"{each.Members.Length:N0}");
            return (string[])[each.Column.Name, count, noise, Shown(each.Residual), Shown(each.ModelError)];
        }));
        if (fit.Offsets.Length > 0)
            page.Table(["Sensor", "Value", "Standard error"], Offsets(found));
        foreach (ColumnFit each in found.Columns.Take(StudySections.MostFigures))
            AddColumn(page, found, posterior, each);
        if (posterior is not null)
            PosteriorSections.AddConvergence(page, posterior);
        RunSections.AddQuantities(page, found.Run.History, file.Model.Dimension);
        RecordSections.AddModel(page, file);
        page.Paragraph(Uncounted);
        int agreeing = fit.Ends.Count(end => end?.Deviance - fit.Best.Deviance < 1);
        string starts = Invariant($"{fit.Ends.Count}, of which {agreeing} led to a fit as good as this");
        page.Section("Inputs").Table([], [.. RecordSections.OriginOf(file), ["Starting points", starts]]);
        return page;
    }

    /// <summary>A fitted parameter's name, value, standard error, the noise's part of that, and range.</summary>
    public static string[] Row(Fit fit, int index) =>
    [
        fit.Fitted[index].Name, Number(fit.Value(index), StudySections.Digits(fit.Value(index), fit.StandardError(index))),
        $"± {Number(fit.StandardError(index), 2)}", $"± {Number(fit.NoiseError(index), 2)}",
        StudySections.Range(fit.Fitted[index]),
    ];

    /// <summary>For each offset its name, value and standard error.</summary>
    public static IEnumerable<string[]> Offsets(ModelCalibration found) =>
        from each in found.Columns
        where each.Offset is not null
        let unit = PointOutputs.UnitOf(each.Column.Output)
        select (string[])
            [$"offset of {each.Column.Name}", Show(each.Offset!.Value, unit, 4), $"± {Show(each.Offset.StandardError, unit, 2)}"];

    private static void AddColumn(ReportPage page, ModelCalibration found, PosteriorStudy? posterior, ColumnFit each)
    {
        var (name, probe, output) = each.Column;
        double[] times = found.Run.History.Case.Times;
        double[] Of(Func<int, double> value) => [.. each.Members.Select(value)];
        double[] when = Of(i => found.Observations[i].Time);
        var chart = new Chart(Axis.Time(times), new Axis(name, PointOutputs.UnitOf(output)));
        if (posterior is not null)
            PosteriorSections.AddBands(chart, posterior, each, times);
        string label = each.Offset is null ? "Measured" : "Measured, less the offset";
        chart.Points(label, when, Of(i => found.Observations[i].Value - (each.Offset?.Value ?? 0)))
            .Line("Fitted", times, [.. times.Select((_, step) => found.Run.History.At(step, probe)[output])], Fitted);
        var residuals = new Chart(
            Axis.Time(times) with { Includes = [times[1], times[^1]] }, new Axis("Residual / noise") { Includes = [-3, 3] })
            .HorizontalLine("", 0).Points("", when, Of(i => found.Fit.Residuals[i]));
        string bands =
            posterior is null ? "" : " 90 % bands: of the posterior (dark), and with noise and the model's error (light).";
        page.Figure(chart, $"{name} and its fit.{bands}")
            .Figure(residuals, $"{name}: measured less fitted, in standard deviations.");
    }
}
