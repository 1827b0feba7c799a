using System.Runtime.InteropServices;
using System.Text;
using RomPetsc.Output;

namespace RomPetsc.Checkpoints;

/// <summary>
/// The field files that belong to a checkpoint, as hard links in a folder beside it. They outlive the staging folder,
/// which any other run may clear and publishing takes apart. For rank 0 alone.
/// </summary>
/// <param name="checkpointFolder">
/// Holds a folder of frames for the checkpoint, and at times one for the run that will replace it.
/// </param>
/// <param name="staging">Where the run writes its <see cref="FieldSeries"/>.</param>
internal sealed class KeptFrames(string checkpointFolder, string staging)
{
    private const string Prefix = "solve-fields-";

    private readonly string staged = Path.Combine(staging, FieldSeries.Subfolder);
    private readonly SortedSet<string> files = new(StringComparer.Ordinal);
    private string? folder;

    /// <summary>The folder's name and then those of its files, one to a line.</summary>
    public string Listing => folder is null ? "" : string.Join('\n', files.Prepend(Path.GetFileName(folder)));

    /// <summary>Stages the files of a <see cref="Listing"/> again. False, with nothing staged, if any is gone.</summary>
    public bool TryRestore(string listing)
    {
        if (listing.Split('\n').Select(line => Path.GetFileName(line)).ToArray() is not [var name, _, ..] lines)
            return true;
        string kept = Path.Combine(checkpointFolder, name);
        if (!name.StartsWith(Prefix, StringComparison.Ordinal) || !lines[1..].All(file => File.Exists(Path.Combine(kept, file))))
            return false;
        folder = kept;
        files.UnionWith(lines[1..]);
        Directory.CreateDirectory(staged);
        foreach (string file in files)
            Link(Path.Combine(kept, file), Path.Combine(staged, file));
        return true;
    }

    /// <summary>Keeps what has been staged since the last call.</summary>
    public void KeepNew()
    {
        foreach (string file in Directory.Exists(staged) ? Directory.GetFiles(staged) : [])
        {
            folder ??= Directory.CreateDirectory(UnusedFolder()).FullName;
            if (files.Add(Path.GetFileName(file)))
                Link(file, Path.Combine(folder, Path.GetFileName(file)));
        }
    }

    /// <summary>Once the checkpoint on disk is this run's.</summary>
    public void RemoveOtherRuns() => RemoveAllBut(Path.GetFileName(folder));

    public void RemoveAll() => RemoveAllBut(null);

    /// <summary>Copies where the file system has no hard links.</summary>
    private static void Link(string existing, string name)
    {
        File.Delete(name);
        if (link(Encoding.UTF8.GetBytes(existing + '\0'), Encoding.UTF8.GetBytes(name + '\0')) == 0)
            return;
        using FileStream source = File.OpenRead(existing);
        AtomicFile.Write(name, source.CopyTo);
    }

    [DllImport("libc", ExactSpelling = true)]
    private static extern int link(byte[] existing, byte[] name);

    private string UnusedFolder() => Enumerable.Range(1, int.MaxValue - 1)
        .Select(number => Path.Combine(checkpointFolder, $"{Prefix}{number}")).First(path => !Path.Exists(path));

    private void RemoveAllBut(string? name)
    {
        string[] folders = Directory.GetDirectories(checkpointFolder, Prefix + "*");
        foreach (string other in folders.Where(path => Path.GetFileName(path) != name))
            FileErrors.TidyUp(() => Directory.Delete(other, recursive: true));
    }
}
