using System.Diagnostics;
using System.Text.Json.Nodes;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Output;
using RomPetsc.Progress;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class SolveCommand() : ToolCommand(
    "solve",
    "Run the full-order model.",
    "rompetsc solve demo.toml --out results --set E=6e9\nmpiexec -n 8 rompetsc solve demo.toml --out results -- -log_view",
    SharedOptions.Case,
    SharedOptions.Out,
    SharedOptions.Set,
    SharedOptions.Fields,
    SharedOptions.Threads)
{
    private const int DefaultFrames = 10;

    public override bool UsesPetsc => true;

    public override ExitStatus Run(Invocation run)
    {
        using var job = new ParallelCase(run);
        double[] parameters = ParameterSettings.Apply(job.Case.Parameters, run.Get(SharedOptions.Set));
        CaseChecks.CheckAt(job.Case, parameters, job.Part.Dimension);
        job.Start();
        using var model = new FullOrderModel(job.Mesh);
        double secondsOnFields = March(run, job, model, parameters);
        History history = model.CollectHistory();
        Summarise(job.Summary, model, parameters, history, job.SecondsSinceMeshWasRead - secondsOnFields);
        job.Summary.Timing("fields", secondsOnFields);
        if (job.Results is { } results)
            new ProbeTable(job.Case, job.Part.Dimension).Write(results[ProbeTable.FileName], history);
        job.Publish();
        return ExitStatus.Done;
    }

    /// <summary>Gives the seconds that went into writing fields.</summary>
    private static double March(Invocation run, ParallelCase job, FullOrderModel model, double[] parameters)
    {
        double[] times = job.Mesh.Case.Times;
        int[] frames = FieldFrame.Steps(run.Get(SharedOptions.Fields) ?? DefaultFrames, times.Length - 1);
        var series = new FieldSeries(job.Staging, run.Rank, run.Ranks);
        var writing = new Stopwatch();
        using IProgressTask progress = run.Progress.Begin("Solving", times.Length - 1);
        for (model.Start(parameters); ; model.Step())
        {
            progress.Advance(model.StepsDone, Invariant($"t = {times[model.StepsDone]:G4} s"));
            if (Array.IndexOf(frames, model.StepsDone) is >= 0 and var frame)
            {
                writing.Start();
                series.Write(frame, FieldFrame.Of(job.Mesh.Part, parameters, model.State, model.Equations.Cells));
                writing.Stop();
            }
            if (model.IsFinished)
                break;
        }
        series.WriteIndex([.. frames.Select(step => times[step])]);
        return writing.Elapsed.TotalSeconds;
    }

    private static void Summarise(Summary summary, FullOrderModel model, double[] parameters, History history, double seconds)
    {
        var (water, energy) = model.Balances.Totals();
        summary["solve_seconds"] = seconds;
        summary["steps"] = model.StepsDone;
        summary["step_cuts"] = model.Cuts;
        summary["newton_iterations"] = model.Work.Newton;
        summary["linear_iterations"] = model.Work.Linear;
        summary["tangents"] = model.Work.Tangents;
        summary["linear_solver"] = model.LinearSolver;
        summary["water_balance"] = Describe(water);
        summary["energy_balance"] = Describe(energy);
        summary.Line(Invariant($"Solved {model.Mesh.Part.TotalUnknowns:N0} unknowns over {model.StepsDone} steps in {seconds:G3} s."));
        summary.Table(
        [
            ["iterations", Invariant($"{model.Work.Newton} Newton, {model.Work.Linear} linear ({model.LinearSolver}); {model.Cuts} steps cut")],
            ["balance errors", Invariant($"water {water.Error:0.0e0}, energy {energy.Error:0.0e0}")],
        ]);
        RunSummary.Add(summary, parameters, history);
    }

    private static JsonObject Describe(Balance balance) =>
        Summary.ByName(["stored", "supplied", "exchanged", "relative_error"], [balance.Stored, balance.Supplied, balance.Exchanged, balance.Error]);
}
