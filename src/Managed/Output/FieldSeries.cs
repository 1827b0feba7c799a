namespace RomPetsc.Output;

/// <summary>
/// Fields over time for ParaView: fields.pvd, and the frames that it lists in fields/. Ranks need not communicate.
/// </summary>
internal sealed class FieldSeries(string folder, int rank = 0, int ranks = 1)
{
    public const string IndexFile = "fields.pvd";

    public const string Subfolder = "fields";

    /// <summary>Writes this rank's piece of a frame. Frames count from zero; every rank gives the same arrays.</summary>
    public void Write(int frame, VtkPiece piece)
    {
        Directory.CreateDirectory(Path.Combine(folder, Subfolder));
        WriteFile(ranks == 1 ? Whole(frame) : Part(frame, rank), stream => VtuWriter.WritePiece(stream, piece));
        if (rank > 0)
            return;
        if (ranks > 1)
            WriteFile(Join(frame), stream =>
                VtuWriter.WriteJoin(stream, piece, Enumerable.Range(0, ranks).Select(r => Part(frame, r))));

        // An interrupted run may have written this frame on another number of ranks.
        File.Delete(PathOf(ranks == 1 ? Join(frame) : Whole(frame)));
        for (int other = ranks == 1 ? 0 : ranks; File.Exists(PathOf(Part(frame, other))); other++)
            File.Delete(PathOf(Part(frame, other)));
    }

    /// <summary>
    /// Lists the frames, given the time of each in seconds. Does nothing on other ranks than 0, or with no frames.
    /// </summary>
    public void WriteIndex(IReadOnlyList<double> times)
    {
        if (rank > 0 || times.Count == 0)
            return;
        var frames = times.Select(
            (time, frame) => (time, $"{Subfolder}/{(File.Exists(PathOf(Join(frame))) ? Join(frame) : Whole(frame))}"));
        AtomicFile.Write(Path.Combine(folder, IndexFile), stream => VtuWriter.WriteCollection(stream, frames));
    }

    private static string Whole(int frame) => $"frame-{frame:D4}.vtu";

    private static string Join(int frame) => $"frame-{frame:D4}.pvtu";

    private static string Part(int frame, int rank) => $"frame-{frame:D4}-{rank}.vtu";

    private string PathOf(string file) => Path.Combine(folder, Subfolder, file);

    private void WriteFile(string file, Action<Stream> write) => AtomicFile.Write(PathOf(file), write);
}
