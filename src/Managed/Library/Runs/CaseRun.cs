using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Interop;
using RomPetsc.Jobs;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Runs;

/// <summary>
/// Solves, trains and validates on this rank's part of a case, for the commands and for <see cref="PetscSession"/> alike.
/// All is collective.
/// </summary>
/// <param name="part">This rank's.</param>
/// <param name="log">For warnings and notes on the work.</param>
/// <param name="progress">Hears of each step.</param>
internal sealed class CaseRun(Subdomain part, ILogger log, IProgressSink progress) : IDisposable
{
    public const int ValidationCount = 10, ValidationSeed = 1;

    private FullOrderModel? model;

    public DistributedMesh Mesh { get; } = new(part, Communicator.World);

    /// <summary>All the ranks of the job, to share a mesh among.</summary>
    public static ICommunicator World => new MpiCommunicator(Communicator.World);

    /// <summary>What a solve binds: the case, with its mesh where these parameters move it.</summary>
    public static CaseDefinition ToSolve(CaseDefinition read, double[] parameters) =>
        read with { Mesh = read.Mesh with { SolvedAt = parameters } };

    /// <summary>What a training binds: the case, with the options' seed if they have one.</summary>
    public static CaseDefinition ToTrain(CaseDefinition read, TrainOptions options) =>
        read with { Training = read.Training with { Seed = options.Seed ?? read.Training.Seed } };

    /// <summary>What a validation binds: the model's own copy of the case, whose parameters may be in another order.</summary>
    /// <exception cref="InputException">The model was trained on another case.</exception>
    public static CaseDefinition ToValidate(CaseDefinition read, ModelFile file)
    {
        file.RequireFields();
        Validation.RequireSameCase(file, read);
        return file.Model.Case with { Source = read.Source, Mesh = read.Mesh };
    }

    /// <summary>
    /// At parameters that have been checked. Fields go to the staging folder of a <see cref="ResultFolder"/>, which the caller
    /// opens and publishes. It then removes the job's checkpoint.
    /// </summary>
    public (FullOrderModel Model, SolveJob Job, History History) Solve(
        double[] parameters, SolveOptions options, Action<FullOrderModel>? afterStep = null)
    {
        FullOrderModel full = model ??= new FullOrderModel(Mesh);
        var job = new SolveJob(full, parameters, log)
        {
            Fields = options.FieldFolder is { } folder ? (ResultFolder.StagingOf(folder), options.FieldFrames) : null,
            CheckpointFolder = options.CheckpointFolder,
            CheckpointSeconds = options.CheckpointSeconds,
            Resume = options.Resume,
            Progress = progress,
            AfterStep = () => afterStep?.Invoke(full),
        };
        job.Run();
        return (full, job, job.History);
    }

    /// <summary>Writes a model even if the tolerance is not reached; the record then says why.</summary>
    /// <remarks>Its time counts from <paramref name="started"/>, a <see cref="Stopwatch"/>'s time, or else from now.</remarks>
    public (TrainingJob Job, TrainingRecord Record, int ReusedSolves) Train(
        string modelPath, TrainOptions options, long? started = null)
    {
        var job = new TrainingJob(options.Tolerance ?? part.Case.Training.Tolerance, modelPath)
        {
            Started = started ?? Stopwatch.GetTimestamp(),
            CheckpointFolder = options.CheckpointFolder,
            Resume = options.Resume,
            MeshErrors = options.MeshError ? MeshError.OfTraining(part.Case, log, progress) : null,
            Progress = progress,
            Log = log,
        };
        var (record, reused) = job.Run(Mesh);
        return (job, record, reused);
    }

    /// <summary>Compares the model with full solves at parameters that it has not seen.</summary>
    public List<ValidationSample> Validate(ModelFile file, int count, int seed)
    {
        List<double[]> parameters = Validation.FreshParameters(file, count, seed);
        using var validation = new Validation(file, Mesh);
        var samples = new List<ValidationSample>();
        foreach (double[] at in parameters)
        {
            using IProgressTask task = progress.Begin($"Full solve {samples.Count + 1} of {parameters.Count}", 100);
            samples.Add(validation.At(at, task));
        }
        return samples;
    }

    public void Dispose()
    {
        model?.Dispose();
        Mesh.Dispose();
    }
}
