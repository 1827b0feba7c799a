namespace RomPetsc.Output;

/// <summary>Writes a file so that, whenever the process or the machine stops, it is either the old file or the new one.</summary>
internal static class AtomicFile
{
    /// <summary>
    /// The stream can be read and sought, and may be closed. A failure gives an IOException that names the file.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        string partial = PartialOf(path);
        bool pending = false;
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                pending = true;
                write(stream);
            }
            FlushToDisk(partial);
            File.Move(partial, path, overwrite: true);
            pending = false;
        }
        catch (Exception error) when (FileErrors.Within(error) is { } cause)
        {
            // Not left to the finally block, which never runs if the error aborts an MPI job.
            if (pending)
                FileErrors.TidyUp(() => File.Delete(partial));
            throw new IOException($"{path}: The file cannot be written: {FileErrors.Reason(cause)}", error);
        }
        finally
        {
            if (pending)
                FileErrors.TidyUp(() => File.Delete(partial));
        }
    }

    /// <summary>The name is fixed, so that what a killed process leaves behind is taken over by the next attempt.</summary>
    public static string PartialOf(string path) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.partial");

    public static void FlushToDisk(string path)
    {
        using var handle = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.FlushToDisk(handle);
    }
}
