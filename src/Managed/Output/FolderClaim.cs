using System.Text;

namespace RomPetsc.Output;

/// <summary>
/// Keeps other runs out of a folder. A lock does that where it works. Some file systems ignore locks, or keep them to one node,
/// so the run also names itself in a file, which it keeps changing to show that it is alive.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    private const string LockFile = ".rompetsc-lock", OwnerFile = ".rompetsc-owner";

    // A run whose file has not changed for three of its periods is taken to be dead.
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2), Silence = 3 * Period;

    private readonly string path, name = $"{Host} {Guid.NewGuid():N} ";
    private readonly FileStream held, owner;
    private readonly Timer heartbeat;
    private readonly Lock writing = new();

    /// <exception cref="IOException">Another run has the folder, or it cannot be written.</exception>
    public FolderClaim(string folder)
    {
        path = Path.Combine(folder, OwnerFile);
        held = OpenLock(folder, FileOptions.DeleteOnClose);
        try
        {
            if (ReadOwner() is { } earlier)
            {
                bool wouldHoldLock = earlier.StartsWith(Host + " ", StringComparison.Ordinal) && LocksWork(folder);
                if (!wouldHoldLock && IsAlive(earlier))
                    throw new IOException("another run is writing there.");
                File.Delete(path);
            }
            owner = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite, 0);
            Sign(flushToDisk: false);
        }
        catch
        {
            held.Dispose();
            throw;
        }

        // Other nodes see a change only once it has left this one's cache.
        heartbeat = new Timer(_ => FileErrors.TidyUp(() => Sign(flushToDisk: true)), null, Period, Period);
    }

    /// <summary>False if this run was silent for so long, as when it is suspended, that another took the folder.</summary>
    public bool IsHeld => ReadOwner()?.StartsWith(name, StringComparison.Ordinal) == true;

    private static string Host => Environment.MachineName;

    public void Dispose()
    {
        heartbeat.Dispose();
        lock (writing)
            owner.Dispose();
        FileErrors.TidyUp(() =>
        {
            if (IsHeld)
                File.Delete(path);
        });
        held.Dispose();
    }

    private static FileStream OpenLock(string folder, FileOptions options) =>
        new(Path.Combine(folder, LockFile), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, options);

    /// <summary>Where they do, the lock that this run holds cannot be taken twice.</summary>
    private static bool LocksWork(string folder)
    {
        try
        {
            OpenLock(folder, FileOptions.None).Dispose();
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    /// <summary>The clocks of two nodes may differ, so this watches for a change and does not ask the file's age.</summary>
    private bool IsAlive(string earlier)
    {
        for (TimeSpan waited = default; waited < Silence; waited += Period / 8)
        {
            Thread.Sleep(Period / 8);
            if (ReadOwner() is var now && now != earlier)
                return now is not null;
        }
        return false;
    }

    private string? ReadOwner()
    {
        try
        {
            using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0));
            return reader.ReadToEnd();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private void Sign(bool flushToDisk)
    {
        lock (writing)
        {
            if (!owner.CanWrite)
                return;
            owner.Position = 0;
            owner.Write(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{name}{Environment.TickCount64}\n")));
            owner.Flush(flushToDisk);
        }
    }
}
