using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Cases.Sections;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.FullOrder;
using RomPetsc.Jobs;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Runs;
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
    SharedOptions.Resume,
    CheckpointEvery,
    TimeTolerance,
    CompareRefined,
    SharedOptions.Threads)
{
    private static readonly Option<int?> CheckpointEvery = CheckpointOption();

    private static readonly Option<double?> TimeTolerance = SharedOptions.NumberBetween(
        "--time-tolerance", "Choose steps of second order to this tolerance, in place of those of [time].",
        TimeSection.Tolerances.Low, TimeSection.Tolerances.High);

    private static readonly Option<bool> CompareRefined = new("--mesh-error")
    {
        Description = "Solve again with every edge cut in two, and report how each probe and quantity changes.",
    };

    public override bool UsesPetsc => true;

    public override ExitStatus Run(Invocation run)
    {
        using var job = new ParallelCase(
            run, read => CaseRun.ToSolve(read, ParameterSettings.Apply(read.Parameters, run.Get(SharedOptions.Set))),
            run.Get(TimeTolerance));
        double[] parameters = job.Case.Mesh.SolvedAt!;
        CaseChecks.CheckAt(job.Case, parameters, job.Part.Dimension);
        job.Start();
        var peaks = new FieldPeaks(new Scene(job.Part, job.Mesh.Ranks));
        var atPeaks = new PeakStates();
        var options = new SolveOptions
        {
            FieldFolder = run.Required(SharedOptions.Out),
            FieldFrames = run.Get(SharedOptions.Fields) ?? SolveOptions.DefaultFrames,
            CheckpointFolder = ResultFolder.CheckpointOf(run.Required(SharedOptions.Out)),
            CheckpointSeconds = run.Get(CheckpointEvery),
            Resume = run.Get(SharedOptions.Resume),
        };
        var (model, solve, history) = job.Library.Solve(parameters, options, full =>
        {
            peaks.Watch(full.Time, full.State);
            atPeaks.Watch(full);
        });
        double watching = peaks.Seconds + atPeaks.Seconds;
        double seconds = job.SecondsSinceMeshWasRead - solve.SecondsOnFields - watching;
        bool compares = run.Get(CompareRefined) && solve.Collapse is null;
        MeshError? ofMesh = compares ? TryRefined(run, history, parameters) : null;
        history.Errors = history.Errors with { Mesh = ofMesh?.Errors };
        Summarise(job.Summary, model, solve, seconds, ofMesh);
        RunSummary.Add(job.Summary, history, job.Part.Dimension);
        if (ofMesh is not null)
            MeshErrorSummary.Add(job.Summary, ofMesh, new ProbeTable(job.Case, job.Part.Dimension));
        if (job.Results is { } results)
        {
            RunSummary.WriteTables(results, job.Part.Dimension, history);
            if (ofMesh is not null)
                ProbeTable.Write(results["probes-refined.csv"], job.Part.Dimension, ofMesh.Refined.Run);
        }
        Reporting.Write(run, job.Summary, job.Results,
            () => SolveReport.Prepare(model, solve, peaks, atPeaks, history, seconds, ofMesh), watching);
        job.Publish();
        solve.RemoveCheckpoint();
        return solve.Collapse is { } collapse ? throw collapse.WithResults()
            : compares && ofMesh is null ? ExitStatus.NotConverged
            : ExitStatus.Done;
    }

    /// <summary>If the refined solve fails, the results on the case's own mesh are still kept.</summary>
    private static MeshError? TryRefined(Invocation run, History history, double[] parameters)
    {
        try
        {
            return MeshError.Measure(history, parameters, run.Log, run.Progress);
        }
        catch (Exception error) when (error is ConvergenceException or InputException)
        {
            run.Log.LogWarning("The mesh's error is unknown, since the refined solve failed. {Cause}", error.Message);
            return null;
        }
    }

    private static Option<int?> CheckpointOption()
    {
        Option<int?> option = SharedOptions.WholeNumber(
            "--checkpoint-every", "Seconds between checkpoints; 0 for every step (default 30, or more if slow).", least: 0);
        option.HelpName = "SECONDS";
        return option;
    }

    private static void Summarise(Summary summary, FullOrderModel model, SolveJob solve, double seconds, MeshError? ofMesh)
    {
        var (water, energy) = model.Balances.Totals();
        summary["solve_seconds"] = seconds;
        summary["steps"] = model.StepsDone;
        summary["time_order"] = model.Mesh.Case.Time.Scheme.Order;
        TimeError timeError = model.TimeError;
        summary["time_error"] = timeError.Size;
        summary["time_error_at"] = double.IsNaN(timeError.Time) ? null : new JsonObject
        {
            ["field"] = OutputScales.KindNames[timeError.Kind],
            ["position"] = RunSummary.Position(timeError.Place, model.Mesh.Part.Dimension),
            ["time"] = timeError.Time,
        };
        summary["rejected_steps"] = model.Policy.Rejected;
        summary["collapse"] = solve.Collapse is not { IsEvident: true } collapse ? null : new JsonObject
        {
            ["time"] = collapse.Time,
            ["position"] = Summary.List(collapse.Position),
            ["material"] = collapse.Material,
        };
        summary["resumed_after_step"] = solve.ResumedAfter;
        summary["step_cuts"] = model.Policy.Cuts;
        summary["newton_iterations"] = solve.Work.Newton;
        summary["linear_iterations"] = solve.Work.Linear;
        summary["tangents"] = solve.Work.Tangents;
        summary["linear_solver"] = model.LinearSolver;
        summary["water_balance"] = Describe(water);
        summary["energy_balance"] = Describe(energy);
        summary.Timing("fields", solve.SecondsOnFields);
        summary.Timing("checkpoints", solve.SecondsOnCheckpoints);
        summary.Line(Invariant($"Solved {model.Mesh.Part.TotalUnknowns:N0} unknowns over {model.StepsDone} steps")
            + (solve.ResumedAfter is { } step ? Invariant($", the last {model.StepsDone - step}") : "")
            + Invariant($" in {seconds:G3} s."));
        summary.Table(
        [
            ["iterations", Invariant($"{solve.Work.Newton} Newton, {solve.Work.Linear} linear ({model.LinearSolver})")],
            ["error in time", RunSummary.TimeError(model.Mesh.Case, timeError.Size)],
            .. ofMesh is null ? (string[][])[] : [["error in space", MeshErrorSummary.InWords(ofMesh)]],
            ["steps cut", Invariant($"{model.Policy.Cuts}")],
            ["balance errors", Invariant($"water {water.Error:0.0e0}, energy {energy.Error:0.0e0}")],
        ]);
    }

    private static JsonObject Describe(Balance balance) =>
        Summary.ByName(
            ["stored", "supplied", "exchanged", "relative_error"],
            [balance.Stored, balance.Supplied, balance.Exchanged, balance.Error]);
}
