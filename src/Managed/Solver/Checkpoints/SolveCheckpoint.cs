using Microsoft.Extensions.Logging;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Interop;
using RomPetsc.Output;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>How far a solve had come.</summary>
/// <param name="Work">Of all the runs that brought it there.</param>
/// <param name="FrameSteps">For each field frame that has been written, its place among the times that are reported.</param>
internal sealed record SolveProgress(SolverWork Work, int[] FrameSteps);

/// <summary>The one checkpoint of a solve, in a folder that a training may share. Starting and saving are collective.</summary>
internal sealed class SolveCheckpoint(FullOrderModel model, double[] parameters, string folder, string? staging, ILogger log)
{
    private const string Recovers = "recovers_dilation";

    public const string FileName = "solve.h5";

    private readonly string path = Path.Combine(folder, FileName);
    private readonly RunIdentity identity = RunIdentity.OfSolve(model.Mesh.Part, parameters);
    private readonly Communicator ranks = model.Mesh.Ranks;
    private readonly KeptFrames? frames = staging is not null && model.Mesh.Ranks.Rank == 0 ? new(folder, staging) : null;

    public static StoreFormat Format { get; } = new("rompetsc-solve-checkpoint", 3, "RomPetsc solve checkpoint");

    /// <summary>Starts the model, and brings it to the checkpoint if that is asked for and there is one.</summary>
    /// <exception cref="InputException">The checkpoint is damaged, or belongs to another case, mesh or parameters.</exception>
    public SolveProgress? Start(bool resume, IEnumerable<double> stops)
    {
        bool exists = ranks.Any(ranks.Rank == 0 && File.Exists(path));
        if (exists && resume)
            return Resume(stops);
        if (exists)
            log.LogWarning("{Path} holds an interrupted solve. This run will replace it; --resume would continue it.", path);
        else if (resume)
            log.LogInformation("There is no checkpoint in {Folder}, so the solve starts from the beginning.", folder);
        model.Start(parameters, moreStops: stops);
        return null;
    }

    /// <summary>At the end of a step. If it fails, the checkpoint before it stays whole.</summary>
    public void Save(SolveProgress progress)
    {
        using IDisposable stage = Petsc.Stage("Checkpoints");
        var file = new StoreWriter(Format);
        identity.AddTo(file);
        SolveState.AddTo(file, model, progress.Work);
        if (model.Mesh.RecoversDilation)
            file.Add(Recovers, (int[])[1]);

        // Every rank has now finished its pieces of the frames.
        ranks.Barrier();
        if (ranks.Rank == 0)
            Prepare();
        file.Add("frames/steps", progress.FrameSteps);
        file.Add("frames/files", frames?.Listing ?? "");
        file.Save(path, ranks);
        frames?.RemoveOtherRuns();
        log.LogDebug("Wrote a checkpoint after step {Step}.", model.StepsDone);
    }

    /// <summary>Once the results are safe. They supersede an earlier run's checkpoint too.</summary>
    public void Remove()
    {
        if (ranks.Rank > 0 || !Directory.Exists(folder))
            return;
        FileErrors.TidyUp(() =>
        {
            File.Delete(path);
            File.Delete(AtomicFile.PartialOf(path));
            frames?.RemoveAll();
            if (!Directory.EnumerateFileSystemEntries(folder).Any())
                Directory.Delete(folder);
        });
    }

    private SolveProgress Resume(IEnumerable<double> stops)
    {
        using var file = new StoreReader(path, Format);
        identity.RequireSame(file);

        // A solve that began in format 1 or 2 goes on reading its stresses as it did, so that its histories do not jump.
        model.Mesh.RecoversDilation = file.Has(Recovers);
        model.Start(parameters, moreStops: stops);
        SolverWork work = SolveState.Restore(file, model);
        var progress = new SolveProgress(work, staging is null ? [] : file.Integers("frames/steps"));
        if (model.Mesh.Case.Time.Tolerance is null)
            log.LogInformation("Resuming after step {Step} of {Steps}.", model.StepsDone, model.Policy.Stops.Length - 1);
        else
            log.LogInformation("Resuming after step {Step}, at t = {Time:G4} s.", model.StepsDone, model.Time);
        if (!ranks.Any(frames?.TryRestore(file.Text("frames/files")) == false))
            return progress;
        log.LogWarning("Field files are missing from {Folder}. The fields will cover only the steps from here on.", folder);
        return progress with { FrameSteps = [] };
    }

    private void Prepare()
    {
        try
        {
            Directory.CreateDirectory(folder);
            frames?.KeepNew();
        }
        catch (Exception error) when (FileErrors.Includes(error))
        {
            throw new IOException(
                $"{folder}: The checkpoint cannot be written: {FileErrors.Reason(error.GetBaseException())}", error);
        }
    }
}
