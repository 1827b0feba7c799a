using System.Runtime.InteropServices;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

/// <summary>Collects nodes, puts them in the order of their tags, and finds them by tag.</summary>
internal sealed class NodeTable(GmshScanner scanner)
{
    /// <summary>A direct table is used while it has no more entries than this for each node.</summary>
    private const int SparsestTable = 4;

    private List<long> tags = [];
    private List<Point3> positions = [];
    private int[]? indexOfTag;

    public Point3[] Positions { get; private set; } = [];

    /// <summary>Tags and positions are added in the same order, but not always in turn.</summary>
    public void AddTag(long tag)
    {
        if (tag < 0)
            throw scanner.Error($"A node has the negative number {tag}.");
        scanner.Checked(tags.Count + 1, "nodes", GmshLimits.Nodes);
        tags.Add(tag);
    }

    /// <summary>Reads x, y and z of the first node that lacks them.</summary>
    public void ReadPosition() => positions.Add(new Point3(ReadCoordinate(), ReadCoordinate(), ReadCoordinate()));

    /// <summary>Passes the coordinates of a node within its curve or surface, and ends its line.</summary>
    public void EndNode(int parametricCoordinates)
    {
        for (int i = 0; i < parametricCoordinates; i++)
            scanner.Real("a parametric coordinate");
        scanner.EndRecord("a node");
    }

    /// <summary>Called once, after the last node.</summary>
    public void Close()
    {
        (Positions, positions) = ([.. positions], []);
        Span<long> sorted = CollectionsMarshal.AsSpan(tags);
        if (FirstNotAscending(sorted) >= 0)
            sorted.Sort(Positions.AsSpan());
        if (FirstNotAscending(sorted) is >= 0 and int repeat)
            throw scanner.Error($"Two nodes above have the number {sorted[repeat]}.");
        if (sorted.IsEmpty || sorted[^1] >= (long)SparsestTable * sorted.Length)
            return;
        indexOfTag = new int[sorted[^1] + 1];
        Array.Fill(indexOfTag, -1);
        for (int i = 0; i < sorted.Length; i++)
            indexOfTag[sorted[i]] = i;
        tags = [];
    }

    public int IndexOf(long tag, long element)
    {
        int index = indexOfTag is null ? tags.BinarySearch(tag) : (ulong)tag < (ulong)indexOfTag.Length ? indexOfTag[tag] : -1;
        return index >= 0 ? index : throw scanner.Error($"Element {element} uses node {tag}, which is not in $Nodes.");
    }

    private double ReadCoordinate()
    {
        double value = scanner.Real("a coordinate");
        return Math.Abs(value) <= GmshLimits.Coordinate ? value : throw scanner.Error(
            FormattableString.Invariant($"Node {tags[positions.Count]} has the coordinate {value}."),
            FormattableString.Invariant(
                $"Coordinates are finite and at most {GmshLimits.Coordinate:0e0} m: check the geometry."));
    }

    private static int FirstNotAscending(ReadOnlySpan<long> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] <= values[i - 1])
                return i;
        }
        return -1;
    }
}
