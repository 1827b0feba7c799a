using System.Diagnostics;
using System.Security.Cryptography;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;

namespace RomPetsc.Cli.Commands;

/// <summary>Reads the case that a command names, with its mesh.</summary>
internal static class CaseInput
{
    /// <summary>Logs the warnings, even when there are errors, and records the files in the summary.</summary>
    public static Domain Load(Invocation run, string path, Summary summary) => Load(run, path, summary, out _, null);

    /// <summary>
    /// Also gives the <see cref="Stopwatch"/>'s time when the mesh had been read, and lets the caller change the case.
    /// </summary>
    public static Domain Load(
        Invocation run, string path, Summary summary, out long meshWasRead, Func<CaseDefinition, CaseDefinition>? adjust)
    {
        var findings = new Findings();
        try
        {
            CaseDefinition definition = ReadCase(path, findings);
            definition = adjust?.Invoke(definition) ?? definition;
            Mesh mesh = GmshReader.Read(definition.Mesh.Path);
            meshWasRead = Stopwatch.GetTimestamp();
            if (mesh.Groups.Count > 0 && mesh.Sets.All(set => set.Groups.Length == 0))
            {
                findings.Warn(
                    new Origin(mesh.Path),
                    "The mesh names physical groups, but no element is in any.",
                    "Format 2.2 loses them under -save_all or Mesh.SaveAll: save without that, or in format 4.1.");
            }
            summary.Input("case", path, Sha256(path));
            summary.Input("mesh", mesh.Path, mesh.Sha256);
            foreach (string table in definition.Source.Tables.Keys)
                summary.Input($"table {table}", Beside(path, table), Sha256(Beside(path, table)));
            return Domain.Bind(definition, mesh, findings);
        }
        finally
        {
            run.Warn(findings);
        }
    }

    private static CaseDefinition ReadCase(string path, Findings findings)
    {
        try
        {
            return CaseReader.Read(path, findings);
        }
        catch (InputException error)
        {
            throw new InputException([.. error.Diagnostics, .. ErrorsOfMesh(path)]);
        }
    }

    /// <summary>What else the user would meet after mending a faulty case, if it says where its mesh is.</summary>
    private static IReadOnlyList<Diagnostic> ErrorsOfMesh(string casePath)
    {
        bool meshKnown = false;
        try
        {
            TomlEntry top = TomlDocument.Parse(
                TextFile.Read(casePath, CaseLimits.FileBytes), casePath, "parameters", new Findings());
            if (Child(Child(top, "mesh"), "file")?.Value is string file && !string.IsNullOrWhiteSpace(file))
            {
                meshKnown = true;
                GmshReader.Read(Beside(casePath, file.Trim().Replace('\\', '/')));
            }
            return [];
        }
        catch (InputException error)
        {
            return meshKnown ? error.Diagnostics : [];
        }
    }

    private static TomlEntry? Child(TomlEntry? entry, string key) => (entry?.Value as TomlTable)?.Entries.GetValueOrDefault(key);

    private static string Beside(string casePath, string file) => Path.Combine(Path.GetDirectoryName(casePath) ?? "", file);

    /// <summary>Null for a pipe, which cannot be read twice.</summary>
    private static string? Sha256(string path)
    {
        if (new FileInfo(path).Length == 0)
            return null;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return stream.CanSeek ? Convert.ToHexStringLower(SHA256.HashData(stream)) : null;
    }
}
