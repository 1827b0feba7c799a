using System.Security.Cryptography;
using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Runs;

namespace RomPetsc.Cli.Commands;

/// <summary>Has the library read the case that a command names, and records its files in the summary.</summary>
internal static class CaseInput
{
    public static LoadedCase Load(
        Invocation run, string path, ICommunicator ranks, Summary summary, Func<CaseDefinition, CaseDefinition>? adjust = null,
        double? timeTolerance = null)
    {
        LoadedCase loaded = LoadedCase.Read(path, ranks, run.Warn, adjust, timeTolerance);
        CaseDefinition definition = loaded.Domain.Binding.Case;
        summary.Input("case", path, Sha256(path));
        summary.Input("mesh", definition.Mesh.Path, loaded.MeshSha256);
        foreach (var (file, hash) in definition.Mesh.Boundaries.Zip(loaded.MeshHashes.Skip(1)))
            summary.Input($"boundary {Path.GetFileNameWithoutExtension(file)}", file, hash);
        foreach (string table in definition.Source.Tables.Keys)
            summary.Input($"table {table}", LoadedCase.Beside(path, table), Sha256(LoadedCase.Beside(path, table)));
        return loaded;
    }

    /// <summary>Null for a pipe, which cannot be read twice.</summary>
    private static string? Sha256(string path)
    {
        if (new FileInfo(path).Length == 0)
            return null;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return stream.CanSeek ? Convert.ToHexStringLower(SHA256.HashData(stream)) : null;
    }
}
