using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;

namespace RomPetsc.Output;

/// <summary>
/// Writes VTK's XML files for unstructured grids. Arrays are in base64, a third larger than raw ones, which meshio 5.3 misreads.
/// </summary>
internal static class VtuWriter
{
    /// <summary>The most values written at once; a span of bytes cannot hold a whole large array.</summary>
    private const int Chunk = 1 << 16;

    private sealed record Block(XElement Header, long Bytes, Action<Stream> Write);

    /// <summary>A .vtu file.</summary>
    public static void WritePiece(Stream stream, VtkPiece piece)
    {
        int[] ends = EndsOfCells(piece);
        Block[] pointData = [.. piece.PointArrays.Select(array => BlockOf(array, piece.Points.Length))];
        Block[] cellData = [.. piece.CellArrays.Select(array => BlockOf(array, piece.Cells.Length))];
        Block points = BlockOf(PointsHeader("DataArray"), piece.Points);
        Block[] cells =
        [
            BlockOf(Header("DataArray", "Int32", "connectivity"), piece.Connectivity),
            BlockOf(Header("DataArray", "Int32", "offsets"), ends),
            BlockOf(Header("DataArray", "UInt8", "types"), piece.Cells),
        ];

        (string Name, Block[] Blocks)[] sections =
            [("PointData", pointData), ("CellData", cellData), ("Points", [points]), ("Cells", cells)];
        Begin(stream, "UnstructuredGrid");
        Write(stream, FormattableString.Invariant(
            $"<UnstructuredGrid>\n<Piece NumberOfPoints=\"{piece.Points.Length}\" NumberOfCells=\"{piece.Cells.Length}\">\n"));
        foreach (var (name, blocks) in sections)
        {
            Write(stream, $"<{name}>\n");
            Array.ForEach(blocks, block => Write(stream, block));
            Write(stream, $"</{name}>\n");
        }
        Write(stream, "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    /// <summary>A .pvtu file that joins pieces with the same arrays as this one. Their paths are relative to it.</summary>
    public static void WriteJoin(Stream stream, VtkPiece like, IEnumerable<string> pieces) => WriteWhole(stream, new XElement(
        "PUnstructuredGrid",
        new XAttribute("GhostLevel", 0),
        new XElement("PPointData", like.PointArrays.Select(array => Header("PDataArray", array))),
        new XElement("PCellData", like.CellArrays.Select(array => Header("PDataArray", array))),
        new XElement("PPoints", PointsHeader("PDataArray")),
        pieces.Select(piece => new XElement("Piece", new XAttribute("Source", piece)))));

    /// <summary>A .pvd file. The paths are relative to it.</summary>
    public static void WriteCollection(Stream stream, IEnumerable<(double Time, string File)> frames) =>
        WriteWhole(stream, new XElement("Collection", frames.Select(frame =>
            new XElement("DataSet", new XAttribute("timestep", frame.Time), new XAttribute("file", frame.File)))));

    private static int[] EndsOfCells(VtkPiece piece)
    {
        int end = 0;
        int[] ends = Array.ConvertAll(piece.Cells, cell => end += VtkPiece.PointsOf(cell));
        if (end != piece.Connectivity.Length)
            throw new ArgumentException(
                $"The cells need {end} points, but {piece.Connectivity.Length} are listed.", nameof(piece));
        if (Array.Exists(piece.Connectivity, point => (uint)point >= piece.Points.Length))
            throw new ArgumentException("A cell lists a point that the piece does not have.", nameof(piece));
        return ends;
    }

    private static Block BlockOf(VtkArray array, int count) => array.Values.Length == (long)count * array.Components
        ? BlockOf(Header("DataArray", array), array.Values)
        : throw new ArgumentException(
            $"{array.Name} has {array.Values.Length} values, not {count} × {array.Components}.", nameof(array));

    private static unsafe Block BlockOf<T>(XElement header, T[] values)
        where T : unmanaged => new(header, (long)values.Length * sizeof(T), stream =>
    {
        for (int start = 0; start < values.Length; start += Chunk)
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Chunk, values.Length - start))));
    });

    private static XElement PointsHeader(string tag) => Header(tag, "Float64", "Points", 3);

    private static XElement Header(string tag, VtkArray array)
    {
        XElement header = Header(tag, "Float64", array.Name, array.Components);
        header.Add(array.ComponentNames.Select((name, i) => new XAttribute($"ComponentName{i}", name)));
        return header;
    }

    private static XElement Header(string tag, string type, string name, int components = 1) => new(
        tag,
        new XAttribute("type", type),
        new XAttribute("Name", name),
        components > 1 ? new XAttribute("NumberOfComponents", components) : null);

    /// <summary>The length and the values make one text, which is encoded as it goes out.</summary>
    private static void Write(Stream stream, Block block)
    {
        const string EndTag = "</DataArray>";
        block.Header.Add(new XAttribute("format", "binary"), "");
        Write(stream, block.Header.ToString()[..^EndTag.Length]);
        using (var encoded = new CryptoStream(stream, new ToBase64Transform(), CryptoStreamMode.Write, leaveOpen: true))
        {
            encoded.Write(BitConverter.GetBytes(block.Bytes));
            block.Write(encoded);
        }
        Write(stream, EndTag + "\n");
    }

    private static void WriteWhole(Stream stream, XElement content)
    {
        Begin(stream, content.Name.LocalName);
        Write(stream, $"{content}\n</VTKFile>\n");
    }

    private static void Begin(Stream stream, string type) => Write(
        stream,
        $"<?xml version=\"1.0\"?>\n<VTKFile type=\"{type}\" version=\"1.0\" "
        + $"byte_order=\"{(BitConverter.IsLittleEndian ? "Little" : "Big")}Endian\" header_type=\"UInt64\">\n");

    private static void Write(Stream stream, string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
