using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Calibration;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class CalibrateCommand() : ToolCommand(
    "calibrate",
    "Fit the parameters to measurements at the probes, and say how well they are determined.",
    "rompetsc calibrate model/model.rom --observations measured.csv --out fit --sigma p=2e4 --sigma T=0.1",
    SharedOptions.Model,
    Measured,
    SharedOptions.Out,
    Sigma,
    Offsets,
    KeepOutliers,
    StartDate,
    SharedOptions.Set,
    Starts,
    Draws,
    MostSteps,
    SharedOptions.Seed,
    SharedOptions.Resume,
    SharedOptions.Threads)
{
    private static readonly Option<string> Measured = SharedOptions.NotEmpty(new Option<string>("--observations")
    {
        HelpName = "FILE",
        Description = "A CSV file with a time column and any columns of probes.csv. - is standard input.",
        Required = true,
    });

    private static readonly Option<string[]> Sigma = new("--sigma")
    {
        HelpName = "NAME=VALUE",
        Description = "The noise's standard deviation in a field (u, p, T, stress, saturation) or a column. "
            + "Without it, it is estimated. May be repeated.",
    };

    private static readonly Option<string[]> Offsets = new("--offsets")
    {
        HelpName = "NAMES",
        Description = "Fit a constant for each sensor of these fields or columns, parted by commas.",
    };

    private static readonly Option<bool> KeepOutliers = new("--keep-outliers")
    {
        Description = "Fit isolated dropouts and spikes too, which are otherwise set aside.",
    };

    private static readonly Option<string> StartDate = new("--start-date")
    {
        HelpName = "DATE",
        Description = "The date of t = 0, such as 2007-04-02T06:00, for times that are dates (default: that of the case).",
    };

    private static readonly Option<int?> Starts =
        SharedOptions.WholeNumber("--starts", "How many starting points (default 6).", 1, CalibrationRequest.MostStarts);

    private static readonly Option<int?> Draws = SharedOptions.WholeNumber(
        "--posterior", "Also make this many draws from the posterior, with the case's distributions as priors.", 2,
        CalibrationRequest.MostDraws);

    private static readonly Option<int?> MostSteps = SharedOptions.WholeNumber(
        "--max-steps", "The most steps of each chain of --posterior (default 2000, or N if that is more).",
        CalibrationRequest.LeastSteps);

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        ReducedModel model = file.Model;
        Parameter[] parameters = StudyInput.Parameters(run, model);
        if (run.Get(MostSteps) is not null && run.Get(Draws) is null)
            throw new InputException("--max-steps needs --posterior.");
        var findings = new Findings();
        string path = run.Required(Measured);
        Observation[] observations =
            CalibrationRequest.Read(model, path, ReadStartDate(run), ReadSigmas(run, findings), findings);
        HashSet<string> offsets = CalibrationRequest.ColumnsNamed(
            (run.Get(Offsets) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)), observations,
            new(Offsets.Name), findings);
        run.Report(findings);
        var request = new CalibrationRequest(
            parameters, observations, run.Get(Starts) ?? CalibrationRequest.DefaultStarts, run.Get(SharedOptions.Seed) ?? 1,
            run.Get(Draws), run.Get(MostSteps))
        { Offsets = offsets, KeepsOutliers = run.Get(KeepOutliers) };
        using var results = ResultFolder.Open(run.Required(SharedOptions.Out), run.Get(SharedOptions.Resume));
        using var journal = new StudyJournal(results, request.Settings(file.Digest));

        var study = CalibrationStudy.Run(model, request, journal, run.Threads, run.Progress);
        study = study with { Warnings = [.. study.Warnings, .. file.Warnings] };
        ModelCalibration found = study.Found;
        RunSummary.WriteTables(results, model.Dimension, found.Run.History);
        WriteTables(results, found);

        Summary summary = Summarise(run, parameters, found);
        if (study.Posterior is { } posterior)
            PosteriorSummary.Add(summary, results, posterior);
        summary.Input("model", file.Path, file.Digest);
        summary.Input("observations", path, FileSurvey.Of(path)?.Sha256);
        summary["estimated_error"] = found.Run.EstimatedError;
        summary["tolerance"] = model.Tolerance;
        summary["resumed_predictions"] = journal.Resumed;
        summary.Line(TallySummary.ErrorInWords("The estimated error at the best fit", found.Run.EstimatedError, model.Tolerance));
        summary.Line(CalibrationReport.Uncounted);
        RunSummary.AddUnmeasured(summary, model.TimeErrors is not null, model.MeshErrors is not null, isShown: false);
        foreach (string warning in study.Warnings)
            run.Log.LogWarning("{Warning}", warning);
        Reporting.Write(run, summary, results, () => () => CalibrationReport.Page(file, parameters, study));
        journal.Finish();
        summary.Publish(results);
        return study.Converged ? ExitStatus.Done : ExitStatus.NotConverged;
    }

    private static WrittenDate? ReadStartDate(Invocation run) => run.Get(StartDate) is not { } text ? null
        : WrittenDate.ParseCertain(text.Trim())
            ?? throw new InputException($"{StartDate.Name} must be a date such as 2007-04-02 or 2007-04-02T06:00, not '{text}'.");

    private static IEnumerable<(string, double, Origin)> ReadSigmas(Invocation run, Findings findings)
    {
        foreach (string text in run.Get(Sigma) ?? [])
        {
            if (StudyInput.Split(Sigma.Name, text, "=", "Write it as in --sigma p=2e4.", findings) is var (name, _, sigma))
                yield return (name, sigma, new Origin($"{Sigma.Name} {text}"));
        }
    }

    private static Summary Summarise(Invocation run, Parameter[] parameters, ModelCalibration found)
    {
        Fit fit = found.Fit;
        string[] all = [.. parameters.Select(parameter => parameter.Name)];
        string[] fitted = [.. fit.Fitted.Select(parameter => parameter.Name)];
        JsonObject Errors(Func<int, double> error) =>
            Summary.ByName(all, all.Select(name => Array.IndexOf(fitted, name) is >= 0 and int index ? error(index) : 0));

        var summary = new Summary(run)
        {
            ["parameters"] = Summary.ByName(all, fit.Parameters),
            ["standard_errors"] = Errors(fit.StandardError),
            ["noise_standard_errors"] = Errors(fit.NoiseError),
            ["fitted"] = Summary.List(fitted),
            ["correlations"] =
                Summary.ByName(fitted.Select((name, row) => (name, (JsonNode)Summary.ByName(fitted, Correlations(fit, row))))),
            ["converged"] = fit.Best.Converged,
            ["observations"] = found.Observations.Length,
            ["columns"] = Summary.ByName(found.Columns.Select(each => (each.Column.Name, (JsonNode)new JsonObject
            {
                ["count"] = each.Members.Length,
                ["sigma"] = each.Sigma,
                ["sigma_estimated"] = each.Estimated,
                ["rms_residual"] = each.Residual,
                ["model_error"] = each.ModelError,
            }))),
            ["offsets"] = Summary.ByName(fit.Offsets.Select(each => each.Series), fit.Offsets.Select(each => each.Value)),
            ["offset_standard_errors"] =
                Summary.ByName(fit.Offsets.Select(each => each.Series), fit.Offsets.Select(each => each.StandardError)),
            ["outliers"] = new JsonArray(
                [.. found.SetAside.Select(each => new JsonObject { ["line"] = each.Line, ["column"] = each.Column.Name })]),
        };
        summary.Line(Invariant($"The best fit to {found.Observations.Length:N0} measurements, with standard errors:"));
        summary.Table(
            [.. fitted.Select((_, index) => CalibrationReport.Row(fit, index)[..3]), .. CalibrationReport.Offsets(found)]);
        return summary;
    }

    private static double[] Correlations(Fit fit, int row) => [.. fit.Fitted.Select((_, column) => fit.Correlation(row, column))];

    private static void WriteTables(ResultFolder results, ModelCalibration found)
    {
        Fit fit = found.Fit;
        using var values = CsvWriter.Create(results["parameters.csv"]);
        using var correlations = CsvWriter.Create(results["correlations.csv"]);
        values.WriteRow("parameter", "value", "standard_error", "noise_standard_error", "range_low", "range_high");
        correlations.WriteRow(["parameter", .. fit.Fitted.Select(parameter => parameter.Name)]);
        foreach (var (index, parameter) in fit.Fitted.Index())
        {
            values.WriteNamedRow([parameter.Name],
                [fit.Value(index), fit.StandardError(index), fit.NoiseError(index), parameter.Low, parameter.High]);
            correlations.WriteNamedRow([parameter.Name], Correlations(fit, index));
        }

        using var residuals = CsvWriter.Create(results["residuals.csv"]);
        residuals.WriteRow("column", "time", "observed", "fitted", "sigma", "weighted_residual");
        double[] fitted = fit.Data.WithOffsets(fit.Best.Values);
        foreach (var (i, each) in found.Observations.Index())
            residuals.WriteNamedRow([each.Column.Name], [each.Time, each.Value, fitted[i], fit.Sigmas[i], fit.Residuals[i]]);
    }
}
