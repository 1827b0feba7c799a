using System.Globalization;
using System.Text;
using RomPetsc.Input;

namespace RomPetsc.Output;

/// <summary>
/// The folder named by --out. Results are written to a staging folder inside it, and moved into place only when the run has
/// succeeded. One process opens it; other ranks write under <see cref="StagingOf"/> once they know that it has.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    public const string ModelFile = "model.rom";
    public const string SummaryFile = "summary.json";

    private const string ListFile = ".rompetsc-files";

    private readonly FolderClaim claim;

    private ResultFolder(string folder, FolderClaim claim) => (Folder, this.claim) = (folder, claim);

    public string Folder { get; }

    public string Staging => StagingOf(Folder);

    /// <summary>Leave what is staged if the run fails, for a resumed run to go on with.</summary>
    public bool KeepUnfinished { get; set; }

    /// <summary>Where to write the result of this name.</summary>
    public string this[string name] => Path.Combine(Staging, name);

    public static string StagingOf(string folder) => Path.Combine(folder, ".rompetsc-staging");

    /// <summary>A subfolder that publishing leaves alone. It is not created here.</summary>
    public static string CheckpointOf(string folder) => Path.Combine(folder, "checkpoint");

    /// <summary>
    /// Claims the folder for this run. What an interrupted run has staged is dropped, unless this one resumes it.
    /// </summary>
    public static ResultFolder Open(string folder, bool resume = false)
    {
        const string Fix = "Choose another folder with --out.";
        if (File.Exists(folder))
            throw new InputException(new Diagnostic(new Origin(folder), "This is a file, not a folder for results.", Fix));
        FolderClaim? claim = null;
        try
        {
            Directory.CreateDirectory(folder);
            claim = new FolderClaim(folder);
            if (!resume && Directory.Exists(StagingOf(folder)))
                Directory.Delete(StagingOf(folder), recursive: true);
            Directory.CreateDirectory(StagingOf(folder));
            return new ResultFolder(folder, claim) { KeepUnfinished = resume };
        }
        catch (Exception error) when (FileErrors.Includes(error))
        {
            claim?.Dispose();
            throw new InputException(
                new Diagnostic(new Origin(folder), $"Results cannot be written here: {FileErrors.Reason(error)}", Fix));
        }
    }

    /// <summary>
    /// Moves the staged files into place and removes the earlier results, bar a model and this run's inputs. A file in the way
    /// that is not an earlier result is renamed; the new paths of such files are returned.
    /// </summary>
    public IReadOnlyList<string> Publish(params IEnumerable<string> inputs)
    {
        if (!claim.IsHeld)
            throw new IOException($"{Folder}: The results are lost: the folder was removed, or another run has taken it.");

        // The summary goes last: whoever sees the new one sees the rest.
        string[] staged =
        [
            .. Directory.EnumerateFiles(Staging, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Staging, path)).OrderBy(name => name == SummaryFile),
        ];
        HashSet<string> read = [.. inputs.Select(Path.GetFullPath)];
        HashSet<string> earlier = [.. EarlierResults().Where(name => !read.Contains(Path.GetFullPath(Published(name))))];
        foreach (string name in staged)
            AtomicFile.FlushToDisk(this[name]);
        string[] stale = [.. earlier.Except(staged).Where(name => name != ModelFile)];

        // Both runs' files are listed while they are mixed, so that an interruption orphans none.
        WriteList([.. earlier.Select(name => Entry(Folder, name)), .. staged.Select(name => Entry(Staging, name))]);
        var setAside = new List<string>();
        foreach (string name in stale)
            Remove(name);
        foreach (string name in staged)
        {
            string target = Published(name), parent = Path.GetDirectoryName(target)!;
            if (File.Exists(parent))
                setAside.Add(SetAside(parent));
            else if (Path.Exists(target) && !earlier.Contains(name))
                setAside.Add(SetAside(target));
            Directory.CreateDirectory(parent);
            File.Move(this[name], target, overwrite: true);
        }
        if (earlier.Count > 0)
            WriteList([.. earlier.Except(stale).Union(staged).Select(name => Entry(Folder, name))]);
        KeepUnfinished = false;
        return setAside;
    }

    public void Dispose()
    {
        FileErrors.TidyUp(() =>
        {
            if (!KeepUnfinished && claim.IsHeld)
                Directory.Delete(Staging, recursive: true);
        });
        claim.Dispose();
    }

    private string Published(string name) => Path.Combine(Folder, name);

    /// <summary>
    /// A line of the list. With its length, a file that the user has since replaced no longer counts as a result.
    /// </summary>
    private static string Entry(string folder, string name) =>
        $"{new FileInfo(Path.Combine(folder, name)).Length.ToString(CultureInfo.InvariantCulture)} {name}";

    private IEnumerable<string> EarlierResults()
    {
        if (!File.Exists(Published(ListFile)))
            yield break;
        foreach (string line in File.ReadLines(Published(ListFile)))
        {
            string name = line[(line.IndexOf(' ') + 1)..];
            bool inside = !Path.IsPathRooted(name) && !name.Contains("..", StringComparison.Ordinal);
            if (inside && File.Exists(Published(name)) && line == Entry(Folder, name))
                yield return name;
        }
    }

    private void WriteList(string[] entries) =>
        AtomicFile.Write(Published(ListFile), stream => stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', entries) + '\n')));

    private void Remove(string name)
    {
        File.Delete(Published(name));
        if (Path.GetDirectoryName(name) is { Length: > 0 } parent
            && !Directory.EnumerateFileSystemEntries(Published(parent)).Any())
        {
            Directory.Delete(Published(parent));
        }
    }

    private static string SetAside(string path)
    {
        string free;
        int attempt = 0;
        do
            free = Path.ChangeExtension(path, $"kept-{++attempt}{Path.GetExtension(path)}");
        while (Path.Exists(free));
        Directory.Move(path, free);
        return free;
    }
}
