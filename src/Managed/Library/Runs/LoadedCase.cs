using System.Diagnostics;
using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;

namespace RomPetsc.Runs;

/// <summary>A case that has been read and bound to its mesh. On one rank this needs no PETSc. All is collective.</summary>
/// <param name="Domain">The case on its mesh.</param>
/// <param name="MeshHashes">The SHA-256 of each of the <see cref="MeshSettings.Files"/>.</param>
/// <param name="MeshWasRead">The <see cref="Stopwatch"/>'s time then.</param>
internal sealed record LoadedCase(Domain Domain, IReadOnlyList<string> MeshHashes, long MeshWasRead)
{
    /// <summary>Of the mesh's own file.</summary>
    public string MeshSha256 => MeshHashes[0];

    /// <param name="path">The case file.</param>
    /// <param name="ranks">Those that share the mesh.</param>
    /// <param name="warn">Gets the warnings, even when there are errors.</param>
    /// <param name="adjust">May change the case before it is bound.</param>
    /// <param name="timeTolerance">If set, it replaces the case's own steps.</param>
    public static LoadedCase Read(
        string path, ICommunicator ranks, Action<Findings> warn, Func<CaseDefinition, CaseDefinition>? adjust = null,
        double? timeTolerance = null)
    {
        var findings = new Findings();
        try
        {
            CaseDefinition definition = ReadCase(path, ranks, findings, timeTolerance);
            return Bind(adjust?.Invoke(definition) ?? definition, ranks, findings);
        }
        finally
        {
            warn(findings);
        }
    }

    public static LoadedCase Bind(CaseDefinition definition, ICommunicator ranks, Findings findings)
    {
        Mesh mesh = MeshReader.Read(definition.Mesh.Files, definition.MeshData, ranks);
        long meshWasRead = Stopwatch.GetTimestamp();
        foreach (var (origin, cause, fix) in mesh.Warnings)
            findings.Warn(origin, cause, fix);
        return new(Domain.Bind(definition, mesh, findings), mesh.FileHashes, meshWasRead);
    }

    /// <summary>A path that the case gives, from the folder of its file.</summary>
    public static string Beside(string casePath, string file) => Path.Combine(Path.GetDirectoryName(casePath) ?? "", file);

    private static CaseDefinition ReadCase(string path, ICommunicator ranks, Findings findings, double? timeTolerance)
    {
        try
        {
            return ranks.Together(() => CaseReader.Read(path, findings, timeTolerance));
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Diagnostics, .. ErrorsOfMesh(path, ranks)]);
        }
    }

    /// <summary>What else the user would meet after mending the errors of a case, if it says where its mesh is.</summary>
    private static IReadOnlyList<Diagnostic> ErrorsOfMesh(string casePath, ICommunicator ranks)
    {
        bool meshKnown = false;
        try
        {
            TomlEntry top = ranks.Together(() => TomlDocument.Parse(
                TextFile.Read(casePath, CaseLimits.FileBytes), casePath, "parameters", new Findings()));
            if (Child(Child(top, "mesh"), "file")?.Value is string file && !string.IsNullOrWhiteSpace(file))
            {
                meshKnown = true;
                MeshReader.Read(Beside(casePath, file.Trim().Replace('\\', '/')), ranks: ranks);
            }
            return [];
        }
        catch (InputException error)
        {
            return meshKnown ? error.Diagnostics : [];
        }
    }

    private static TomlEntry? Child(TomlEntry? entry, string key) => (entry?.Value as TomlTable)?.Entries.GetValueOrDefault(key);
}
