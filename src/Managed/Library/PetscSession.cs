using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Jobs;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Runs;

namespace RomPetsc;

/// <summary>
/// PETSc and MPI, to solve, train and validate. A process can have one session in its life. Under mpiexec every rank must
/// make the same calls in the same order, and gets the same results. Calls from several threads take turns.
/// </summary>
/// <remarks>
/// An error that strikes every rank is thrown on every rank. One that strikes only some would leave the others waiting for
/// ever, so it is written to standard error and ends the whole job.
/// </remarks>
public sealed class PetscSession : IDisposable
{
    private static readonly TimeSpan WaitForOthers = TimeSpan.FromSeconds(5);
    private static readonly Lock Turn = new();
    private static bool hasStarted;

    private readonly ILogger log;
    private bool disposed;

    private PetscSession(ILogger? logger)
    {
        (Rank, Ranks) = (Communicator.World.Rank, Communicator.World.Size);
        log = (Rank == 0 ? logger : null) ?? NullLogger.Instance;
    }

    /// <summary>This process's place in the job, from 0.</summary>
    public int Rank { get; }

    /// <summary>How many processes the job has; 1 without mpiexec.</summary>
    public int Ranks { get; }

    /// <summary>Loads and starts PETSc. The first use on a machine compiles a small link to it, into the user's cache.</summary>
    /// <param name="petscOptions">Words as on PETSc's command line. <c>PETSC_OPTIONS</c> is read too.</param>
    /// <param name="logger">Gets warnings about the case and notes on the work, on rank 0 alone.</param>
    /// <exception cref="PetscUnavailableException">PETSc is absent or does not fit.</exception>
    /// <exception cref="InvalidOperationException">This process has had a session before.</exception>
    public static PetscSession Start(IEnumerable<string>? petscOptions = null, ILogger? logger = null)
    {
        lock (Turn)
        {
            if (hasStarted)
                throw new InvalidOperationException("MPI can start only once in a process. Keep one session for all the work.");
            Petsc.Start([.. petscOptions ?? []]);
            hasStarted = true;
            return new PetscSession(logger);
        }
    }

    /// <summary>Runs the full-order model of a case.</summary>
    /// <param name="casePath">The case file.</param>
    /// <param name="parameters">Values by name, within their ranges or not. The others keep the case's values.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="InputException">The case, its mesh, a parameter or the checkpoint cannot be used.</exception>
    /// <exception cref="ConvergenceException">A step failed, however finely it was cut; or the rock collapsed.</exception>
    /// <exception cref="PetscException">PETSc reported an error.</exception>
    public RunResult Solve(string casePath, IReadOnlyDictionary<string, double>? parameters = null, SolveOptions? options = null)
    {
        options ??= new();
        RequireFolderToResume(options.Resume, options.CheckpointFolder, nameof(options));
        ArgumentException.ThrowIfNullOrEmpty(casePath);
        ArgumentOutOfRangeException.ThrowIfNegative(options.FieldFrames);
        return InTurn(() =>
        {
            using CaseRun run = Open(casePath, read => CaseRun.ToSolve(read, NamedValues.InOrder(read, parameters)));
            var (definition, dimension) = (run.Mesh.Case, run.Mesh.Part.Dimension);
            double[] values = definition.Mesh.SolvedAt!;
            CaseChecks.CheckAt(definition, values, dimension);
            using ResultFolder? fields = Rank == 0 && options.FieldFolder is { } folder ? ResultFolder.Open(folder) : null;
            run.Mesh.Ranks.Barrier();
            var (model, job, history) = run.Solve(values, options);
            fields?.Publish();
            run.Mesh.Ranks.Barrier();
            job.RemoveCheckpoint();
            if (job.Collapse is { } collapse)
                throw options.FieldFolder is null ? new ConvergenceException(collapse.Message) : collapse.WithResults();
            return new RunResult(new ResultLayout(definition, dimension) { TimeError = model.TimeError.Size }, values, history)
            { Warnings = job.Warnings };
        });
    }

    /// <summary>Trains a reduced model over the ranges of a case's parameters, and writes it to a file.</summary>
    /// <param name="casePath">The case file.</param>
    /// <param name="modelPath">Where every rank can read it. A file there is replaced only by a finished one.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="InputException">The case, its mesh or the checkpoint cannot be used.</exception>
    /// <exception cref="ConvergenceException">
    /// A full solve failed; or the tolerance was not reached, and the last model was written.
    /// </exception>
    /// <exception cref="PetscException">PETSc reported an error.</exception>
    public RomModel Train(string casePath, string modelPath, TrainOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(casePath);
        ArgumentException.ThrowIfNullOrEmpty(modelPath);
        options ??= new();
        RequireFolderToResume(options.Resume, options.CheckpointFolder, nameof(options));
        if (options.Tolerance is not (null or (> 0 and < 1)) || options.Seed < 0)
            throw new ArgumentOutOfRangeException(
                nameof(options), "The tolerance must lie between 0 and 1, and the seed must not be negative.");
        return InTurn(() =>
        {
            using CaseRun run = Open(casePath, read => CaseRun.ToTrain(read, options));
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(modelPath)) ?? modelPath);
            return run.Train(modelPath, options).Record.Limit is { } limit
                ? throw new ConvergenceException($"The tolerance was not reached; the last model is in {modelPath}. {limit}")
                : RomModel.Load(modelPath);
        });
    }

    /// <summary>Measures a model's true error against full solves at parameters that it has not seen.</summary>
    /// <param name="modelPath">The model file.</param>
    /// <param name="casePath">The case that it was trained on.</param>
    /// <param name="count">How many full solves. Up to a third are at corners of the ranges.</param>
    /// <param name="seed">Of the random draws, from 0.</param>
    /// <exception cref="InputException">A file cannot be used, or the model was trained on another case or mesh.</exception>
    /// <exception cref="ConvergenceException">A full solve failed.</exception>
    /// <exception cref="PetscException">PETSc reported an error.</exception>
    public ValidationResult Validate(
        string modelPath, string casePath, int count = CaseRun.ValidationCount, int seed = CaseRun.ValidationSeed)
    {
        ArgumentException.ThrowIfNullOrEmpty(modelPath);
        ArgumentException.ThrowIfNullOrEmpty(casePath);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfNegative(seed);
        return InTurn(() =>
        {
            using var file = new ModelFile(modelPath);
            using CaseRun run = Open(casePath, read => CaseRun.ToValidate(read, file));
            Validation.RequireSameMesh(file, run.Mesh.Part);
            List<ValidationSample> samples = run.Validate(file, count, seed);
            return new ValidationResult([.. samples.Select(sample => sample.Comparison)], file.Model.Tolerance);
        });
    }

    /// <summary>Ends PETSc and MPI for good, and prints what <c>-log_view</c> asks for. It waits for every rank.</summary>
    public void Dispose()
    {
        lock (Turn)
        {
            disposed = true;
            Petsc.Stop();
        }
    }

    private static void RequireFolderToResume(bool resume, string? folder, string argument)
    {
        if (resume && folder is null)
            throw new ArgumentException("Resume needs a CheckpointFolder.", argument);
    }

    private T InTurn<T>(Func<T> work)
    {
        lock (Turn)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            try
            {
                Petsc.ClearDefaultOptions();
                return work();
            }
            catch (Exception error) when (IsShared(error))
            {
                throw;
            }
        }
    }

    private CaseRun Open(string casePath, Func<CaseDefinition, CaseDefinition>? adjust = null) =>
        new(LoadedCase.Read(casePath, CaseRun.World, Warn, adjust).Domain.Part(), log, NoProgress.Instance);

    private void Warn(Findings findings)
    {
        foreach (Diagnostic warning in findings.Warnings.Distinct())
            log.LogWarning("{Warning}", warning);
    }

    /// <summary>
    /// An exception filter: it must act before the stack unwinds, since disposing of PETSc's objects waits for every rank.
    /// </summary>
    private bool IsShared(Exception error)
    {
        if (!Communicator.World.AllArrive(WaitForOthers))
        {
            Console.Error.WriteLine($"error on rank {Rank}: {error}");
            Communicator.World.Abort(1);
        }
        return true;
    }
}
