using System.Runtime.InteropServices;
using RomPetsc.Collectives;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>
/// Numbers the nodes in the order of their tags, and keeps the positions of this rank's share. It knows all tags, but as runs of
/// consecutive ones, of which most files have one.
/// </summary>
internal sealed class NodeTable(GmshScanner scanner, ICommunicator ranks)
{
    // Ranks take turns at keeping so many consecutive tags.
    private const int TagsInTurn = 256;

    private readonly List<(long First, int Count)> runs = [];
    private List<long> keptTags = [];
    private List<Point3> positions = [];
    private int count;

    // The run, and the place in it, of the node whose position comes next.
    private (int Run, int Place) pending;

    // Once closed: the first tag and the first index of each run, and then the number of nodes.
    private long[] firstTags = [];
    private int[] firstIndices = [0];

    /// <summary>Of this rank's share, in the order of their tags.</summary>
    public Point3[] Positions { get; private set; } = [];

    /// <summary>Of the tags and positions of all ranks' nodes, in the order of the file.</summary>
    public int Checksum { get; private set; }

    /// <summary>Once closed: whether the tags count up from one, with none left out.</summary>
    public bool HasNoGaps => firstTags is [1];

    /// <summary>Tags and positions are added in the same order, but not always in turn.</summary>
    public void AddTag(long tag)
    {
        if (tag < 0)
            throw scanner.Error($"A node has the negative number {tag}.");
        scanner.Checked(++count, "nodes", MeshLimits.Nodes);
        if (runs is [.., var (first, length)] && tag - first == length)
            runs[^1] = (first, length + 1);
        else
            runs.Add((tag, 1));
    }

    /// <summary>Reads x, y and z of the first node that lacks them.</summary>
    public void ReadPosition()
    {
        if (pending.Place == runs[pending.Run].Count)
            pending = (pending.Run + 1, 0);
        long tag = runs[pending.Run].First + pending.Place++;
        var position = new Point3(ReadCoordinate(tag), ReadCoordinate(tag), ReadCoordinate(tag));
        Checksum = HashCode.Combine(Checksum, tag, position.X, position.Y, position.Z);
        if (KeeperOf(tag) != ranks.Rank)
            return;
        keptTags.Add(tag);
        positions.Add(position);
    }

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
        CollectionsMarshal.AsSpan(keptTags).Sort(Positions.AsSpan());
        runs.Sort();
        List<long> tags = [];
        List<int> indices = [];
        int index = 0;
        foreach (var (first, length) in runs)
        {
            long gap = tags.Count == 0 ? 1 : first - tags[^1] - (index - indices[^1]);
            if (gap < 0)
                throw scanner.Error($"Two nodes above have the number {first}.");
            if (gap > 0)
            {
                tags.Add(first);
                indices.Add(index);
            }
            index += length;
        }
        (firstTags, firstIndices) = ([.. tags], [.. indices, index]);
        keptTags = ranks.Size == 1 ? [] : keptTags;
    }

    public int IndexOf(long tag, long element)
    {
        int run = SortedKeys.LastUpTo(firstTags, tag);
        return run >= 0 && tag - firstTags[run] < firstIndices[run + 1] - firstIndices[run]
            ? firstIndices[run] + (int)(tag - firstTags[run])
            : throw scanner.Error($"Element {element} uses node {tag}, which is not in $Nodes.");
    }

    /// <summary>Collective. The positions of the nodes with these indices, from the ranks that keep them.</summary>
    public Point3[] Fetch(int[] indices)
    {
        long[] tags = Array.ConvertAll(indices, index =>
            SortedKeys.LastUpTo(firstIndices, index) is var run ? firstTags[run] + index - firstIndices[run] : 0);
        return new Scatter(ranks, Array.ConvertAll(tags, KeeperOf)).Ask(tags, tag => Positions[keptTags.BinarySearch(tag)]);
    }

    private int KeeperOf(long tag) => (int)(tag / TagsInTurn % ranks.Size);

    private double ReadCoordinate(long tag)
    {
        double value = scanner.Real("a coordinate");
        return Math.Abs(value) <= MeshLimits.Coordinate ? value : throw scanner.Error(
            FormattableString.Invariant($"Node {tag} has the coordinate {value}."),
            FormattableString.Invariant(
                $"Coordinates are finite and at most {MeshLimits.Coordinate:0e0} m: check the geometry."));
    }
}
