using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>
/// Cuts every edge of a mesh in two. New nodes lie where the parent's own map puts them, so a curved cell keeps its shape. Each
/// rank refines the elements that it has, wherever they lie, and children keep their parent's tag and groups.
/// </summary>
internal sealed class Refinement
{
    private const int MostChildren = 8;

    private readonly Mesh mesh;
    private readonly CellMap map;
    private readonly List<long> ids;
    private readonly List<Point3> positions;
    private readonly int dimension;
    private long nextId;

    private Refinement(Mesh mesh)
    {
        (this.mesh, dimension, map, positions) = (mesh, mesh.Dimension, new CellMap(mesh.Nodes), [.. mesh.Nodes]);
        ids = [.. Enumerable.Range(0, mesh.Nodes.Length).Select(mesh.NodeId)];
        nextId = mesh.Ranks.AllGather([ids.LastOrDefault()]).Max() + 1;
    }

    /// <summary>Collective.</summary>
    public static Mesh Of(Mesh mesh) => new Refinement(mesh).Refine();

    private Mesh Refine()
    {
        ElementSet[] parents = AddMidpoints([.. mesh.Sets], Place);
        int[][][] cuts =
            [.. parents.Select(set => Enumerable.Range(0, set.Count).Select(element => CutOf(set, element)).ToArray())];
        ElementSet[] children = [.. parents.Zip(cuts, Split)];

        int[] curved = [.. Enumerable.Range(0, children.Length).Where(IsSecondOrder)];
        ElementSet[] completed = AddMidpoints(Array.ConvertAll(curved, set => children[set]), (index, child, reference) =>
        {
            ReferenceCell cell = ReferenceCell.Of(children[curved[index]].Shape);
            var (element, place) = Math.DivRem(child, 1 << cell.Dimension);
            Point3 inParent = default;
            for (int corner = 0; corner < cell.Corners; corner++)
            {
                inParent += LagrangeElement.Of(cell.Shape, 1).Evaluate(corner, reference).Value
                    * Quadratic(cell.Shape).Nodes.Points[cuts[curved[index]][element][place * cell.Corners + corner]];
            }
            return Place(curved[index], element, inParent);
        });
        foreach (var (set, complete) in curved.Zip(completed))
            children[set] = complete;
        return WithUsedNodes(children);

        bool IsSecondOrder(int set) =>
            mesh.Sets[set].Dimension == dimension && mesh.Sets[set].NodesPerElement > children[set].NodesPerElement;
    }

    private static LagrangeElement Quadratic(CellShape shape) => LagrangeElement.Of(shape, 2);

    /// <summary>
    /// An element of lower dimension is only matched with a side of a cell, so any place will do for its nodes.
    /// </summary>
    private Point3 Place(int set, int element, Point3 reference) =>
        mesh.Sets[set] is var parents && parents.Dimension == dimension
            ? map.Load(parents.Shape, parents.NodesOf(element)).Position(reference)
            : default;

    /// <summary>
    /// Collective. Gives the elements a node in the middle of each edge, quadrilateral and hexahedron. Such a node is known by
    /// two vertices: the lowest around it, and the one opposite. Where its elements disagree on its place, the first cell
    /// decides.
    /// </summary>
    /// <param name="sets">Only their vertices are kept.</param>
    /// <param name="place">The position of a reference point of an element of one of the sets.</param>
    private ElementSet[] AddMidpoints(ElementSet[] sets, Func<int, int, Point3, Point3> place)
    {
        (long, long)[] keys = SortedKeys.Of([.. sets.SelectMany(set => Midpoints(set).Select(each => Key(set, each)))]);
        var claims = new Claim[keys.Length];
        ElementSet[] completed = [.. sets.Select((set, index) =>
        {
            LagrangeElement quadratic = Quadratic(set.Shape);
            int[] nodes = new int[set.Count * quadratic.Count];
            for (int element = 0; element < set.Count; element++)
                set.VerticesOf(element).CopyTo(nodes.AsSpan(element * quadratic.Count));
            foreach (var (element, node) in Midpoints(set))
            {
                int key = keys.AsSpan().BinarySearch(Key(set, (element, node)));
                nodes[element * quadratic.Count + node] = ids.Count + key;
                var claim = new Claim(set.Dimension, index, set.Id(element), default);
                if (claim.Precedes(claims[key]))
                    claims[key] = claim with { Position = place(index, element, quadratic.Nodes.Points[node]) };
            }
            return set with { NodesPerElement = quadratic.Count, Nodes = nodes };
        })];

        var (numbers, count) = mesh.Ranks.Places(keys);
        ids.AddRange(numbers.Select(number => nextId + number));
        positions.AddRange(Settle(numbers, claims));
        nextId += count;
        return completed;
    }

    private static IEnumerable<(int Element, int Node)> Midpoints(ElementSet set)
    {
        LagrangeElement quadratic = Quadratic(set.Shape);
        for (int element = 0; element < set.Count; element++)
        {
            for (int node = quadratic.Cell.Corners; node < quadratic.Count; node++)
                yield return (element, node);
        }
    }

    private (long Lowest, long Opposite) Key(ElementSet set, (int Element, int Node) midpoint)
    {
        LagrangeElement quadratic = Quadratic(set.Shape);
        ReadOnlySpan<int> nodes = set.NodesOf(midpoint.Element);
        int[] around = quadratic.Homes[midpoint.Node].Vertices;
        int lowest = around[0];
        foreach (int corner in around)
            lowest = nodes[corner] < nodes[lowest] ? corner : lowest;
        Point3 opposite = 2 * quadratic.Nodes.Points[midpoint.Node] - quadratic.Cell.Vertices[lowest];
        return (ids[nodes[lowest]], ids[nodes[Array.IndexOf(quadratic.Cell.Vertices, opposite)]]);
    }

    /// <summary>The position of the first claim to each node on any rank.</summary>
    private Point3[] Settle(long[] numbers, Claim[] claims)
    {
        if (mesh.Ranks.Size == 1)
            return Array.ConvertAll(claims, claim => claim.Position);
        var scatter = new Scatter(mesh.Ranks, Array.ConvertAll(numbers, number => (int)(number % mesh.Ranks.Size)));
        long[] slots = Array.ConvertAll(scatter.Forward(numbers), number => number / mesh.Ranks.Size);
        var first = new Claim[slots.DefaultIfEmpty().Max() + 1];
        foreach (var (slot, claim) in slots.Zip(scatter.Forward(claims)))
            first[slot] = claim.Precedes(first[slot]) ? claim : first[slot];
        return scatter.Reverse(Array.ConvertAll(slots, slot => first[slot].Position));
    }

    private int[] CutOf(ElementSet parents, int element) => parents.Shape != CellShape.Tetrahedron
        ? Subdivision.Of(parents.Shape)
        : Subdivision.OfTetrahedron(node => positions[parents.NodesOf(element)[node]]);

    private static ElementSet Split(ElementSet parents, int[][] cuts)
    {
        int children = 1 << parents.Dimension, corners = ReferenceCell.Of(parents.Shape).Corners;
        int[] nodes = new int[parents.Count * children * corners];
        long[] tags = new long[parents.Count * children], numbers = new long[tags.Length];
        for (int element = 0, entry = 0; element < parents.Count; element++)
        {
            foreach (int node in cuts[element])
                nodes[entry++] = parents.NodesOf(element)[node];
            for (int child = 0; child < children; child++)
                (tags[element * children + child], numbers[element * children + child]) =
                    (parents.Tags[element], parents.Id(element) * MostChildren + child);
        }
        var total = children * parents.Total;
        return parents with { NodesPerElement = corners, Nodes = nodes, Tags = tags, Ids = numbers, Total = total };
    }

    /// <summary>The second-order nodes of the parents have been made anew, and are dropped.</summary>
    private Mesh WithUsedNodes(ElementSet[] sets)
    {
        int[] renumbered = new int[ids.Count];
        foreach (ElementSet set in sets)
            Array.ForEach(set.Nodes, node => renumbered[node] = 1);
        int[] used = [.. Enumerable.Range(0, ids.Count).Where(node => renumbered[node] == 1)];
        for (int node = 0; node < used.Length; node++)
            renumbered[used[node]] = node;
        foreach (ElementSet set in sets)
        {
            foreach (ref int node in set.Nodes.AsSpan())
                node = renumbered[node];
        }
        return mesh with
        {
            Nodes = Array.ConvertAll(used, node => positions[node]),
            NodeIds = Array.ConvertAll(used, node => ids[node]),
            Sets = sets,
        };
    }

    /// <summary>Where an element would put a new node. Any claim precedes the default.</summary>
    private readonly record struct Claim(int Dimension, int Set, long Element, Point3 Position)
    {
        public bool Precedes(Claim other) =>
            (-Dimension, Set, Element).CompareTo((-other.Dimension, other.Set, other.Element)) < 0;
    }
}
