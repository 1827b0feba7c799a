using System.CommandLine;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class PredictCommand() : ToolCommand(
    "predict",
    "Run a reduced model. It needs neither PETSc nor the case's files.",
    "rompetsc predict model/model.rom --out results --set E=6e9\n"
        + "rompetsc predict model/model.rom --out campaign --samples samples.csv",
    SharedOptions.Model,
    SharedOptions.Out,
    SharedOptions.Set,
    SharedOptions.Extrapolate,
    SharedOptions.Fields,
    Probes,
    CampaignRun.Samples,
    CampaignRun.Columns,
    CampaignRun.NoProbes,
    CampaignRun.Part,
    SharedOptions.Resume,
    Report,
    SharedOptions.Threads)
{
    private static readonly Option<bool> Report =
        new("--report") { Description = "Also write report.html, with probe histories and pictures of the fields." };

    private static readonly Option<string[]> Probes = new("--probe")
    {
        HelpName = "NAME=X,Y[,Z]",
        Description = "Also read this point, for which the model was not trained. May be repeated.",
    };

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        if (run.Get(Report) && CampaignRun.IsAskedFor(run))
            throw new InputException("--report does not go with --samples. Predict the sample that you want to see with --set.");
        var newProbes = ProbeSettings.Read(run.Get(Probes));
        if (newProbes.Count > 0 && CampaignRun.IsAskedFor(run))
            throw new InputException(
                "--probe does not go with --samples. Add the probe to the case, and train again with --resume.");
        if (CampaignRun.IsAskedFor(run))
            return CampaignRun.Run(run, file);
        if (run.Get(Report) || run.Get(SharedOptions.Fields) > 0 || newProbes.Count > 0)
            file.RequireFields();
        ReducedModel model = file.Model;
        double[] parameters = ParameterSettings.Apply(model.Case.Parameters, run.Get(SharedOptions.Set));
        bool extrapolated = model.Admit(parameters, run.Get(SharedOptions.Extrapolate));
        using var results = ResultFolder.Open(run.Required(SharedOptions.Out));

        var predictor = new Predictor(model);
        predictor.Compile(parameters);
        double startUp = run.ElapsedSeconds;
        long start = Stopwatch.GetTimestamp();
        ReducedRun prediction = predictor.Run(parameters);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        (History? added, string[] ofAdded) = newProbes.Count > 0 ? NewProbes.Read(file, newProbes, parameters) : (null, []);
        RunSummary.WriteTables(results, model.Dimension, prediction.History, added);
        if (run.Get(SharedOptions.Fields) is > 0 and int frames)
            WriteFields(file, predictor.Run(parameters, model.StepsOfFields(parameters)).Trajectory, frames, results);

        int steps = prediction.History.Steps.Times.Length - 1;
        var summary = new Summary(run)
        {
            ["solve_seconds"] = seconds,
            ["steps"] = steps,
            ["implicit_solves"] = steps * model.Grid.Scheme.StageCount,
            ["estimated_error"] = prediction.EstimatedError,
            ["tolerance"] = model.Tolerance,
            ["extrapolated"] = extrapolated,
        };
        if (added is not null)
            summary["new_probes"] = Summary.List(newProbes.Select(probe => probe.Name));
        summary.Timing("start_up", startUp);
        summary.Input("model", file.Path, file.Digest);
        summary.Line(Invariant($"Predicted {steps} steps in {1000 * seconds:0.#} ms. ")
            + Invariant($"Estimated error {prediction.EstimatedError:0.0e0}{(extrapolated ? " (extrapolated)" : "")}; ")
            + Invariant($"the model's tolerance is {model.Tolerance:0.0#e0}."));
        RunSummary.Add(summary, prediction.History, model.Dimension);
        if (extrapolated)
            run.Log.LogWarning("The parameters are outside the trained ranges, where nothing has checked the error estimate.");
        else if (!(prediction.EstimatedError <= 2 * model.Tolerance))
            run.Log.LogWarning("The estimated error is well above the model's tolerance. Check this result with 'solve'.");
        foreach (string warning in prediction.Warnings.Concat(prediction.History.Warnings).Concat(file.Warnings).Concat(ofAdded))
            run.Log.LogWarning("{Warning}", warning);
        if (run.Get(Report))
            Reporting.Write(run, summary, results, () => () => PredictReport.Page(file, prediction, added, extrapolated));
        summary.Publish(results);
        return ExitStatus.Done;
    }

    /// <summary>The one part of a prediction whose cost grows with the mesh.</summary>
    private static void WriteFields(ModelFile file, Trajectory trajectory, int count, ResultFolder results)
    {
        Subdomain part = Domain.Bind(file.Model.Case, file.ReadMesh(), new Findings()).At(trajectory.Parameters).Part();
        var cells = new Integrator(CellBatch.Of(part, part.Blocks));
        double[] times = Array.ConvertAll(FieldFrame.Steps(count, part.Case.Times.Length - 1), index => part.Case.Times[index]);
        var series = new FieldSeries(results.Staging);
        var replay = new FieldReplay(part, file.ReadModes(part), trajectory);
        Placements placements = replay.Placements();
        foreach (var (frame, state) in replay.Through(cells.Points, times).Index())
            series.Write(frame, FieldFrame.Of(part, trajectory.Parameters, times[frame], state, cells, placements));
        series.WriteIndex(times);
    }
}
