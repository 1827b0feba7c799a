using System.Diagnostics;
using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;

namespace RomPetsc.Runs;

/// <summary>A case that has been read and bound to its mesh. On one rank this needs no PETSc. All is collective.</summary>
/// <param name="Domain">The case on its mesh.</param>
/// <param name="MeshSha256">Of the mesh's file.</param>
/// <param name="MeshWasRead">The <see cref="Stopwatch"/>'s time then.</param>
internal sealed record LoadedCase(Domain Domain, string MeshSha256, long MeshWasRead)
{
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
        Mesh mesh = GmshReader.Read(definition.Mesh.Path, definition.MeshData, ranks);
        long meshWasRead = Stopwatch.GetTimestamp();
        if (mesh.Groups.Count > 0 && mesh.Sets.All(set => set.Groups.Length == 0))
        {
            findings.Warn(
                new Origin(mesh.Path),
                "The mesh names physical groups, but no element is in any.",
                "Format 2.2 loses them under -save_all or Mesh.SaveAll: save without that, or in format 4.1.");
        }
        return new(Domain.Bind(definition, mesh, findings), mesh.Sha256, meshWasRead);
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
                GmshReader.Read(Beside(casePath, file.Trim().Replace('\\', '/')), ranks: ranks);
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
