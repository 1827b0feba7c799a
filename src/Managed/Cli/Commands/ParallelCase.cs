using System.CommandLine;
using System.Diagnostics;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Meshes;
using RomPetsc.Output;

namespace RomPetsc.Cli.Commands;

/// <summary>What the commands that run on PETSc start from: a case on its distributed mesh, and a folder for the results.</summary>
internal sealed class ParallelCase : IDisposable
{
    private readonly long meshWasRead;

    /// <summary>Bad input is reported before PETSc starts.</summary>
    public ParallelCase(Invocation run, CaseDefinition definition, bool resume = false)
    {
        Subdomain part = ReadPart(run, definition, out meshWasRead);
        string folder = run.Required(SharedOptions.Out);
        Staging = ResultFolder.StagingOf(folder);
        Results = run.IsRoot ? ResultFolder.Open(folder, resume) : null;
        try
        {
            Petsc.Start(run.PetscArguments);
            Mesh = new DistributedMesh(part, Communicator.World);
            Communicator.World.Barrier();
        }
        catch
        {
            Results?.Dispose();
            throw;
        }
        Summary = new Summary(run) { ["dofs"] = part.TotalUnknowns, ["elements"] = part.TotalCells };
        Summary.Input("case", definition.Source.Path);
        Summary.Input("mesh", definition.Mesh.Path, part.MeshSha256);
    }

    public static Argument<string> Argument { get; } = SharedOptions.Word("CASE", "The case file.");

    public DistributedMesh Mesh { get; }

    /// <summary>Null but on rank 0.</summary>
    public ResultFolder? Results { get; }

    /// <summary>Where every rank may write its share of the results.</summary>
    public string Staging { get; }

    public Summary Summary { get; }

    public double SecondsSinceMeshWasRead => Stopwatch.GetElapsedTime(meshWasRead).TotalSeconds;

    public static CaseDefinition ReadCase(Invocation run)
    {
        var findings = new Findings();
        CaseDefinition definition = CaseReader.Read(run.Required(Argument), findings);
        run.Report(findings);
        return definition;
    }

    /// <summary>Collective, so that every rank has finished its files.</summary>
    public void Publish()
    {
        Summary["peak_memory_bytes"] = Mesh.Ranks.Sum(Process.GetCurrentProcess().PeakWorkingSet64);
        if (Results is not null)
            Summary.Publish(Results);
    }

    public void Dispose()
    {
        Mesh.Dispose();
        Results?.Dispose();
    }

    private static Subdomain ReadPart(Invocation run, CaseDefinition definition, out long meshWasRead)
    {
        var findings = new Findings();
        Mesh mesh = GmshReader.Read(definition.Mesh.Path);
        meshWasRead = Stopwatch.GetTimestamp();
        Subdomain part = Domain.Bind(definition, mesh, findings).Part(run.Rank, run.Ranks);
        run.Report(findings);
        return part;
    }
}
