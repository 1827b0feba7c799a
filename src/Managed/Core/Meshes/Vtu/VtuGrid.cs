using System.Runtime.InteropServices;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes.Vtu;

/// <summary>The points, cells and data of a VTU file. They count from zero through all its pieces, as in ParaView.</summary>
internal sealed class VtuGrid
{
    private const string PointData = "PointData", CellData = "CellData";

    private readonly VtuDocument document;
    private readonly ArrayDecoder decoder;

    /// <param name="file">It is read to its end.</param>
    /// <param name="wanted">The names of all point and cell data that will be asked for.</param>
    public VtuGrid(MeshFile file, IReadOnlyList<string> wanted)
    {
        (File, document) = (file, new(file, wanted));
        decoder = new(file, document);
        List<Point3> points = [];
        foreach (VtuPiece piece in document.Pieces.Where(piece => piece.Points > 0))
        {
            DataArray array = Required(piece, "Points", null);
            if (array.Components != 3)
                throw decoder.Refusal(array, $"has {array.Components} components, but a point has 3");
            points.AddRange(MemoryMarshal.Cast<double, Point3>(decoder.Numbers(array, 3L * piece.Points)));
            HasSinglePrecision |= array.Type == "Float32";
        }
        Points = [.. points];
    }

    public delegate void CellVisitor(int cell, ElementType type, Span<int> points);

    public MeshFile File { get; }

    public Point3[] Points { get; }

    public bool HasSinglePrecision { get; }

    public IEnumerable<string> CellDataNames =>
        document.Pieces.SelectMany(piece => piece.Arrays).Where(array => array.Section == CellData).Select(array => array.Name)
            .Distinct();

    /// <summary>Null if the file has no such array.</summary>
    public double[]? OfPoints(string name) => Values(PointData, name, piece => piece.Points);

    /// <inheritdoc cref="OfPoints"/>
    public double[]? OfCells(string name) => Values(CellData, name, piece => piece.Cells);

    /// <summary>
    /// For each point, the first one at its place in an earlier piece, or else itself. Each piece has its own copy of the points
    /// that it shares. Points that one piece has twice stay apart, as in a file of one piece.
    /// </summary>
    public int[] JoinPieces()
    {
        int[] joined = [.. Enumerable.Range(0, Points.Length)];
        if (document.Pieces.Count == 1)
            return joined;
        Dictionary<Point3, (int Point, int FirstPiece, int LastPiece, bool IsDoubled)> seen = [];
        int point = 0;
        foreach (var (index, piece) in document.Pieces.Index())
        {
            for (int end = point + piece.Points; point < end; point++)
            {
                ref var at = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, Points[point], out bool exists);
                at = exists
                    ? at with { LastPiece = index, IsDoubled = at.IsDoubled || at.LastPiece == index }
                    : (point, index, index, false);
                if (at.FirstPiece == index)
                    continue;
                joined[point] = !at.IsDoubled ? at.Point : throw File.Refusal(
                    $"Pieces meet at {Points[point]}, where one of them has two points.", "Save it as one piece.", piece.Line);
            }
        }
        return joined;
    }

    /// <summary>Shows each cell with its points in Gmsh's order.</summary>
    public void VisitCells(CellVisitor visit)
    {
        Span<int> buffer = stackalloc int[ElementType.MostNodes];
        int cell = 0, firstPoint = 0;
        foreach (VtuPiece piece in document.Pieces)
        {
            var (types, ends, connectivity) = piece.Cells > 0 ? CellsOf(piece) : ([], [], []);
            for (int index = 0, start = 0; index < types.Length; start = ends[index++], cell++)
            {
                NodeOrder order = VtkCellTypes.OrderOf(types[index], ends[index] - start, document.Version)
                    ?? throw File.Refusal(
                        $"Cell {cell} is {VtkCellTypes.Name(types[index])} of {ends[index] - start} points "
                            + $"(VTK type {types[index]}), which cannot be used.",
                        ElementType.Usable,
                        piece.Line);
                for (int node = 0; node < order.Type.Nodes; node++)
                    buffer[node] = firstPoint + connectivity[start + order.Places[node]];
                visit(cell, order.Type, buffer[..order.Type.Nodes]);
            }
            firstPoint += piece.Points;
        }
    }

    private (int[] Types, int[] Ends, int[] Connectivity) CellsOf(VtuPiece piece)
    {
        DataArray offsets = Required(piece, "Cells", "offsets");
        int[] types = decoder.Integers(Required(piece, "Cells", "types"), piece.Cells, 0, byte.MaxValue);
        int[] ends = decoder.Integers(offsets, piece.Cells, 0, int.MaxValue);
        if (ends.Zip(ends.Skip(1)).Any(pair => pair.First > pair.Second))
            throw decoder.Refusal(offsets, "does not ascend");
        return (types, ends, decoder.Integers(Required(piece, "Cells", "connectivity"), ends[^1], 0, piece.Points - 1));
    }

    private double[]? Values(string section, string name, Func<VtuPiece, int> count)
    {
        if (document.Pieces.All(piece => Find(piece, section, name) is null))
            return null;
        return [.. document.Pieces.Where(piece => count(piece) > 0).SelectMany(piece =>
            Required(piece, section, name) is var array && array.Components == 1
                ? decoder.Numbers(array, count(piece))
                : throw decoder.Refusal(array, $"has {array.Components} components", "Save each as an array of its own."))];
    }

    private DataArray Required(VtuPiece piece, string section, string? name) => Find(piece, section, name) ?? throw File.Refusal(
        $"The piece has no array {(name is null ? "" : $"'{TextFile.Excerpt(name)}' ")}in <{section}>.",
        VtuDocument.SaveAgain,
        piece.Line);

    private DataArray? Find(VtuPiece piece, string section, string? name) =>
        piece.Arrays.FindAll(array => array.Section == section && (name is null || array.Name == name)) switch
        {
            [] => null,
            [var only] => only,
            var several => throw decoder.Refusal(several[1], "is there twice", "Keep one time step, and one array of each name."),
        };
}
