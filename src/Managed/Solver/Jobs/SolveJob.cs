using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Checkpoints;
using RomPetsc.FullOrder;
using RomPetsc.Output;
using RomPetsc.Progress;

namespace RomPetsc.Jobs;

/// <summary>
/// Marches a full-order model to its end at parameters that have been checked, with fields and checkpoints on the way.
/// </summary>
internal sealed class SolveJob(FullOrderModel model, double[] parameters, ILogger log)
{
    private readonly List<int> frameSteps = [];
    private readonly Stopwatch writingFields = new();
    private SolveCheckpoint? checkpoint;
    private SolverWork earlierWork;

    /// <summary>A folder that holds no fields yet, and how many frames to write there; null writes none.</summary>
    public (string Folder, int Frames)? Fields { get; init; }

    /// <summary>Null keeps no checkpoint.</summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Null leaves the interval to the <see cref="CheckpointClock"/>.</summary>
    public double? CheckpointSeconds { get; init; }

    public bool Resume { get; init; }

    public IProgressSink Progress { get; init; } = NoProgress.Instance;

    /// <summary>Called on every rank after each step of this run.</summary>
    public Action? AfterStep { get; init; }

    /// <summary>The step of the checkpoint that this run went on from, if any.</summary>
    public int? ResumedAfter { get; private set; }

    /// <summary>With that of the interrupted runs, up to their last checkpoints.</summary>
    public SolverWork Work => new(
        earlierWork.Newton + model.Work.Newton,
        earlierWork.Linear + model.Work.Linear,
        earlierWork.Tangents + model.Work.Tangents);

    public double SecondsOnFields => writingFields.Elapsed.TotalSeconds;

    public double SecondsOnCheckpoints { get; private set; }

    /// <summary>Collective.</summary>
    public void Run()
    {
        double[] times = model.Mesh.Case.Times;
        var clock = new CheckpointClock(CheckpointSeconds, TimeProvider.System);
        HashSet<int> wanted = [.. FieldFrame.Steps(Fields?.Frames ?? 0, times.Length - 1)];
        FieldSeries? series = Fields is { } fields ? new(fields.Folder, model.Mesh.Ranks.Rank, model.Mesh.Ranks.Size) : null;
        using IProgressTask progress = Progress.Begin("Solving", times.Length - 1);
        Start();
        if (ResumedAfter is null && wanted.Contains(0))
            WriteFrame(series!);
        while (!model.IsFinished)
        {
            model.Step();
            AfterStep?.Invoke();
            progress.Advance(model.StepsDone, FormattableString.Invariant($"t = {times[model.StepsDone]:G4} s"));
            if (wanted.Contains(model.StepsDone))
                WriteFrame(series!);
            if (checkpoint is not null && !model.IsFinished && model.Mesh.Ranks.Any(clock.IsDue))
                clock.Time(() => checkpoint.Save(new SolveProgress(Work, [.. frameSteps])));
        }
        series?.WriteIndex([.. frameSteps.Select(step => times[step])]);
        SecondsOnCheckpoints = clock.Seconds;
    }

    /// <summary>For when the results have been stored.</summary>
    public void RemoveCheckpoint() => checkpoint?.Remove();

    private void Start()
    {
        if (CheckpointFolder is null)
        {
            model.Start(parameters);
            return;
        }
        checkpoint = new SolveCheckpoint(model, parameters, CheckpointFolder, Fields?.Folder, log);
        if (checkpoint.Start(Resume) is not { } earlier)
            return;
        (ResumedAfter, earlierWork) = (model.StepsDone, earlier.Work);
        frameSteps.AddRange(earlier.FrameSteps);
    }

    private void WriteFrame(FieldSeries series)
    {
        writingFields.Start();
        series.Write(frameSteps.Count, FieldFrame.Of(model.Mesh.Part, parameters, model.State, model.Equations.Cells));
        frameSteps.Add(model.StepsDone);
        writingFields.Stop();
    }
}
