using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Checkpoints;
using RomPetsc.FullOrder;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Jobs;

/// <summary>
/// Marches a full-order model to its end at parameters that have been checked, with fields and checkpoints on the way.
/// </summary>
internal sealed class SolveJob(FullOrderModel model, double[] parameters, ILogger log)
{
    private readonly List<int> frameSteps = [];
    private readonly Stopwatch writingFields = new();
    private readonly List<string> warnings = [];
    private SolveCheckpoint? checkpoint;
    private SolverWork earlierWork;
    private bool hasSlowMultigrid;

    /// <summary>A folder that holds no fields yet, and how many frames to write there; null writes none.</summary>
    public (string Folder, int Frames)? Fields { get; init; }

    /// <summary>Null keeps no checkpoint.</summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Null leaves the interval to the <see cref="CheckpointClock"/>.</summary>
    public double? CheckpointSeconds { get; init; }

    public bool Resume { get; init; }

    public IProgressSink Progress { get; init; } = NoProgress.Instance;

    /// <summary>Called on every rank where a run starts or is resumed, and after each of its steps.</summary>
    public Action? AfterStep { get; init; }

    /// <summary>The step of the checkpoint that this run went on from, if any.</summary>
    public int? ResumedAfter { get; private set; }

    /// <summary>With that of the interrupted runs, up to their last checkpoints.</summary>
    public SolverWork Work => new(
        earlierWork.Newton + model.Work.Newton,
        earlierWork.Linear + model.Work.Linear,
        earlierWork.Tangents + model.Work.Tangents);

    /// <summary>The <see cref="ModelWarnings"/> of the run, on every rank. They are logged too.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Set if the run ended early. Its results until then stand.</summary>
    public Collapse? Collapse { get; private set; }

    /// <summary>Once it has run.</summary>
    public History History { get; private set; } = null!;

    public double SecondsOnFields => writingFields.Elapsed.TotalSeconds;

    public double SecondsOnCheckpoints { get; private set; }

    private FrameSchedule Schedule => field ??= new(model.Mesh.Case, Fields?.Frames ?? 0);

    /// <summary>Collective.</summary>
    public void Run()
    {
        var clock = new CheckpointClock(CheckpointSeconds, TimeProvider.System);
        FieldSeries? series = Fields is { } fields ? new(fields.Folder, model.Mesh.Ranks.Rank, model.Mesh.Ranks.Size) : null;
        Warn(ModelWarnings.BeforeRun(model.Mesh.Part, parameters));
        Start();
        Warn(model.Checks.WarningsOfStart());
        March(series, clock);
        while (Collapse is null && model.Policy.NextAttempt() is { } attempt)
        {
            log.LogInformation("The error in time is {Error:0.0e0}. Solving again with shorter steps.", model.TimeError.Size);
            StartAgain(attempt);
            March(series, clock);
        }
        History = model.CollectHistory();
        List<double> times = frameSteps.ConvertAll(step => History.Times[step]);
        if (Collapse is not null && Fields?.Frames > 0 && !times.Contains(model.Time))
        {
            WriteFrame(series!, History.Times.Count - 1);
            times.Add(model.Time);
        }
        series?.WriteIndex([.. times]);
        SecondsOnCheckpoints = clock.Seconds;
        Warn(ModelWarnings.AfterRun(model).Concat(History.Warnings));
        Warn(TimeErrorWarning.Of(model.Mesh.Case, model.Mesh.Part.Dimension, model.TimeError));
    }

    /// <summary>For when the results have been stored.</summary>
    public void RemoveCheckpoint() => checkpoint?.Remove();

    private void Warn(IEnumerable<string> found)
    {
        int known = warnings.Count;
        warnings.AddRange(found);
        ModelWarnings.Log(log, warnings[known..]);
    }

    /// <summary>Once, and as early as it shows. It is not among the <see cref="Warnings"/>, since the result is right.</summary>
    private void WarnOfSlowMultigrid()
    {
        if (hasSlowMultigrid || ModelWarnings.OfMultigrid(model) is not { } warning)
            return;
        hasSlowMultigrid = true;
        ModelWarnings.Log(log, [warning]);
    }

    private void Start()
    {
        checkpoint = NewCheckpoint();
        if (checkpoint is null)
        {
            model.Start(parameters, moreStops: Schedule.Stops);
            return;
        }
        if (checkpoint.Start(Resume, Schedule.Stops) is not { } earlier)
            return;
        (ResumedAfter, earlierWork) = (model.StepsDone, earlier.Work);
        frameSteps.AddRange(earlier.FrameSteps);
    }

    /// <summary>The frames and the checkpoint of the run that missed the tolerance are of no more use.</summary>
    private void StartAgain(Attempt attempt)
    {
        (earlierWork, ResumedAfter) = (Work, null);
        RemoveCheckpoint();
        frameSteps.Clear();
        model.Mesh.Ranks.Barrier();
        if (Fields is { } fields && model.Mesh.Ranks.Rank == 0 && Path.Combine(fields.Folder, FieldSeries.Subfolder) is var frames
            && Directory.Exists(frames))
        {
            Directory.Delete(frames, recursive: true);
        }
        model.Mesh.Ranks.Barrier();
        checkpoint = NewCheckpoint();
        model.Start(parameters, attempt, Schedule.Stops);
    }

    private SolveCheckpoint? NewCheckpoint() =>
        CheckpointFolder is null ? null : new SolveCheckpoint(model, parameters, CheckpointFolder, Fields?.Folder, log);

    private void March(FieldSeries? series, CheckpointClock clock)
    {
        using IProgressTask progress = Progress.Begin("Solving", model.Progress.Total);
        AfterStep?.Invoke();
        if (model.StepsDone == 0 && Schedule.FrameAfter(model.Recorder.Steps.Times) is { } first)
            WriteFrame(series!, first);
        while (!model.IsFinished && TryStep())
        {
            AfterStep?.Invoke();
            WarnOfSlowMultigrid();
            progress.Advance(model.Progress.Done, FormattableString.Invariant($"t = {model.Time:G4} s"));
            if (Schedule.FrameAfter(model.Recorder.Steps.Times) is { } reported)
                WriteFrame(series!, reported);
            if (checkpoint is not null && !model.IsFinished && model.Mesh.Ranks.Any(clock.IsDue))
                clock.Time(() => checkpoint.Save(new SolveProgress(Work, [.. frameSteps])));
        }
    }

    private bool TryStep()
    {
        try
        {
            model.Step();
            return true;
        }
        catch (ConvergenceException)
        {
            Collapse = Collapse.Find(model.Mesh, model.Stepper, model.Time);
            if (Collapse is null)
                throw;
            return false;
        }
    }

    private void WriteFrame(FieldSeries series, int reported)
    {
        writingFields.Start();
        series.Write(frameSteps.Count,
            FieldFrame.Of(model.Mesh.Part, parameters, model.Time, model.State, model.Equations.Terms, model.Placements));
        frameSteps.Add(reported);
        writingFields.Stop();
    }
}
