using System.Diagnostics;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Output;
using RomPetsc.Runs;

namespace RomPetsc.Cli.Commands;

/// <summary>What the commands that run on PETSc start from: this rank's part of a case, and a folder for the results.</summary>
internal sealed class ParallelCase : IDisposable
{
    private readonly Invocation run;
    private CaseRun? started;

    /// <summary>
    /// Starts PETSc and reads the input, which a command may check further. The case may be changed as it is read.
    /// </summary>
    public ParallelCase(Invocation run, Func<CaseDefinition, CaseDefinition>? adjust = null, double? timeTolerance = null)
    {
        run.StartPetsc();
        (this.run, Summary) = (run, new Summary(run));
        LoadedCase loaded = CaseInput.Load(run, run.Required(SharedOptions.Case), CaseRun.World, Summary, adjust, timeTolerance);
        (Part, MeshWasRead) = (loaded.Domain.Part(), loaded.MeshWasRead);
        (Summary["dofs"], Summary["elements"]) = (Part.TotalUnknowns, Part.TotalCells);
    }

    public Subdomain Part { get; }

    public CaseDefinition Case => Part.Case;

    /// <summary>Does the work.</summary>
    public CaseRun Library => started ?? throw new InvalidOperationException("The job has not been started.");

    public DistributedMesh Mesh => Library.Mesh;

    /// <summary>Null but on rank 0.</summary>
    public ResultFolder? Results { get; private set; }

    /// <summary>Where every rank may write its share of the results.</summary>
    public string Staging => ResultFolder.StagingOf(run.Required(SharedOptions.Out));

    public Summary Summary { get; }

    /// <summary>The <see cref="Stopwatch"/>'s time then.</summary>
    public long MeshWasRead { get; }

    public double SecondsSinceMeshWasRead => Stopwatch.GetElapsedTime(MeshWasRead).TotalSeconds;

    /// <summary>Claims the folder and links the ranks.</summary>
    public void Start(bool keepStaged = false)
    {
        ClaimFolder(keepStaged);
        started = new CaseRun(Part, run.Log, run.Progress);
        Communicator.World.Barrier();
    }

    /// <summary>Collective, so that every rank has finished its files.</summary>
    public void Publish()
    {
        using var process = Process.GetCurrentProcess();
        Summary["peak_memory_bytes"] = Mesh.Ranks.Sum(process.PeakWorkingSet64);
        if (Results is not null)
            Summary.Publish(Results);
    }

    public void Dispose()
    {
        started?.Dispose();
        Results?.Dispose();
    }

    /// <summary>If rank 0 fails, all do, with its exit status: some launchers would leave the others waiting.</summary>
    private void ClaimFolder(bool keepStaged)
    {
        Exception? failure = null;
        try
        {
            Results = run.IsRoot ? ResultFolder.Open(run.Required(SharedOptions.Out), keepStaged) : null;
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            failure = error;
        }
        const string OnRoot = "Rank 0 cannot use the folder for the results.";
        if (Communicator.World.Any(failure is InputException))
            throw failure ?? new InputException(OnRoot);
        if (Communicator.World.Any(failure is not null))
            throw failure ?? new IOException(OnRoot);
    }
}
