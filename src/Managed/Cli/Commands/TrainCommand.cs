using System.CommandLine;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Cli.Reports.Pictures;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Runs;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class TrainCommand() : ToolCommand(
    "train",
    "Train a reduced model over the parameters' ranges, and write it as model.rom.",
    "rompetsc train demo.toml --out model\nmpiexec -n 8 rompetsc train demo.toml --out model --tolerance 1e-4 --resume",
    SharedOptions.Case,
    SharedOptions.Out,
    Tolerance,
    CompareRefined,
    SharedOptions.Seed,
    SharedOptions.Resume,
    SharedOptions.Threads)
{
    private static readonly Option<double?> Tolerance = SharedOptions.NumberBetween(
        "--tolerance", "The relative error to aim for in u, p, T and every output (default 1e-3, or training.tolerance).",
        TrainingSettings.Tolerances.Low, TrainingSettings.Tolerances.High);

    private static readonly Option<bool> CompareRefined = new("--mesh-error")
    {
        Description = "Also solve once with every edge cut in two, so that predictions and studies count the mesh's error.",
    };

    public override bool UsesPetsc => true;

    public override ExitStatus Run(Invocation run)
    {
        var options = new TrainOptions
        {
            Tolerance = run.Get(Tolerance),
            Seed = run.Get(SharedOptions.Seed),
            MeshError = run.Get(CompareRefined),
            CheckpointFolder = ResultFolder.CheckpointOf(run.Required(SharedOptions.Out)),
            Resume = run.Get(SharedOptions.Resume),
        };
        using var job = new ParallelCase(run, read => CaseRun.ToTrain(read, options));
        CaseDefinition definition = job.Case;
        job.Start();
        var (training, record, reused) =
            job.Library.Train(Path.Combine(job.Staging, ResultFolder.ModelFile), options, job.MeshWasRead);

        double seconds = job.SecondsSinceMeshWasRead, total = training.EarlierSeconds + seconds;
        job.Summary["train_seconds"] = seconds;
        job.Summary["total_train_seconds"] = total;
        job.Summary["reused_solves"] = reused;
        job.Summary["seed"] = definition.Training.Seed;
        job.Summary.Line(Invariant($"Trained in {seconds:0.#} s{(reused > 0 ? $", with {reused} full solves reused" : "")}.")
            + (total > seconds ? Invariant($" With the runs that it resumed, the training took {total:0.#} s.") : ""));
        ModelSummary.Add(job.Summary, definition, training.Tolerance, record, training.MeshErrors);
        Reporting.Write(run, job.Summary, job.Results, () =>
        {
            job.Mesh.Ranks.Barrier();
            using var file = new ModelFile(training.ModelPath);

            // They are few, unless a mean or an integral has kept all of its own.
            int points = file.Model.OutputPoints.Sum(table => table.Roles.Count);
            job.Summary["output_points"] = points;
            job.Summary.Line(Invariant($"A prediction reads its outputs at {points:N0} points."));
            var report = new TrainReport(new Scene(job.Part, job.Mesh.Ranks), file);
            return () => report.Page(total);
        });
        if (record.Limit is not null)
            run.Log.LogWarning("The tolerance was not reached; the last model is kept. {Limit}", record.Limit);
        job.Publish();
        bool lacksMeshError = options.MeshError && training.MeshErrors is null;
        return record.Limit is null && !lacksMeshError ? ExitStatus.Done : ExitStatus.NotConverged;
    }
}
