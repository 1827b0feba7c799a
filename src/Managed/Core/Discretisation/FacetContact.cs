using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Finds the cell that an outer facet lies against, by lifting points of the facet a little and looking for a cell there, on any
/// rank. All is collective.
/// </summary>
internal sealed class FacetContact(CellTable cells, Lazy<CellTree> tree)
{
    /// <summary>As a share of the facet's width. A narrower gap is rounding, and a wider one is a slot.</summary>
    private const double Lift = 2.5e-4;

    /// <summary>
    /// The share of the way from a vertex to the facet's centre at which the vertex is tried. With the lift, it closes a gap
    /// that opens by less than about 25°, as that between a coarse and a fine set of chords of one arc does.
    /// </summary>
    private const double Inset = 1e-3;

    private const int MostNewtonSteps = 8;

    /// <summary>Of a facet.</summary>
    private const int MostCorners = 4;

    private static readonly Contact Nothing = new(-1, false);

    private readonly CellMap own = cells.NewMap(), other = cells.NewMap();
    private readonly Dictionary<Entity, ReferencePoints> tried = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<ReferenceCell, ReferencePoints> centres = [];

    /// <summary>
    /// The canonical cell at each facet's centre or, if a sliver gapes there, at all of its vertices; −1 for none.
    /// </summary>
    public long[] Opposite(Side[] facets)
    {
        long[] found = Array.ConvertAll(Beyond([.. facets.Select(facet => (facet, Corners(facet)))]), contact => contact.CellId);
        int[] open = [.. Enumerable.Range(0, facets.Length).Where(facet => found[facet] < 0)];
        for (int corner = 0; corner < MostCorners; corner++)
        {
            foreach (var (facet, contact) in open.Zip(Beyond([.. open.Select(facet => (facets[facet], corner))])))
                found[facet] = contact.CellId;
            open = Array.FindAll(open, facet => found[facet] >= 0 && corner + 1 < Corners(facets[facet]));
        }
        return found;
    }

    /// <summary>Whether each vertex of a facet lies against a cell that has no vertex there.</summary>
    public bool[] Hang((Side Facet, int Corner)[] vertices) => Array.ConvertAll(Beyond(vertices), contact => contact.Hangs);

    private int Corners(Side facet) => cells.Entity(facet).Vertices.Length;

    /// <summary>The lowest cell just outside each point. A facet's points are its vertices, and then its centre.</summary>
    private Contact[] Beyond((Side Facet, int Point)[] points)
    {
        // Most outer facets lie in the sides of the mesh's box, and need no search.
        (int Index, Query Query)[] queries = [.. points.Select((each, index) => (index, Query: QueryOf(each.Facet, each.Point)))
            .Where(each => cells.Bounds.DistanceTo(each.Query.Lifted) == 0)];
        Contact[] contacts = Array.ConvertAll(points, _ => Nothing);
        if (!cells.Ranks.Any(queries.Length > 0))
            return contacts;
        Box[] boxes = cells.Ranks.AllGather([tree.Value.Bounds]);
        var asked = queries.SelectMany(
            each => Enumerable.Range(0, boxes.Length).Where(rank => boxes[rank].Contains(each.Query.Lifted)),
            (each, rank) => (each.Index, each.Query, Rank: rank)).ToArray();
        Contact[] answers = new Scatter(cells.Ranks, Array.ConvertAll(asked, each => each.Rank))
            .Ask(Array.ConvertAll(asked, each => each.Query), Answer);
        foreach (var ((index, _, _), answer) in asked.Zip(answers))
            contacts[index] = (ulong)answer.CellId < (ulong)contacts[index].CellId ? answer : contacts[index];
        return contacts;
    }

    private Contact Answer(Query query)
    {
        int found = tree.Value.Find(query.Lifted, (cell, target) => cells.Id(cell) != query.CellId && Holds(cell, target));
        if (found < 0)
            return Nothing;
        double near = 2 * Inset * Math.Min(query.Diameter, cells.Load(other, found).Diameter);
        return new(
            cells.Id(found),
            !Array.Exists(cells.Vertices(found).ToArray(), vertex => (cells.Position(vertex) - query.Vertex).Length <= near));
    }

    private Query QueryOf(Side facet, int point)
    {
        var (entity, shape) = (cells.Entity(facet), cells.Reference(facet.Cell));
        if (!tried.TryGetValue(entity, out var points))
        {
            var corners = entity.Vertices.Select(vertex => (1 - Inset) * shape.Vertices[vertex] + Inset * entity.Centre);
            tried[entity] = points = new(shape, [.. corners, entity.Centre]);
        }
        cells.Load(own, facet.Cell);
        var area = own.AreaVector(facet.Index, points, point);
        double width = cells.Dimension == 2 ? area.Length : area.Length / LongestEdge(facet);
        var lifted = own.Position(points, point) + (Lift * width + cells.Tolerance) * area.Normalised();
        Point3 vertex = cells.Position(cells.Nodes(facet.Cell)[entity.Vertices[point % entity.Vertices.Length]]);
        return new(lifted, vertex, cells.Id(facet.Cell), own.Diameter);
    }

    private double LongestEdge(Side facet)
    {
        var nodes = cells.Nodes(facet.Cell);
        int[] corners = cells.Entity(facet).Vertices;
        double longest = 0;
        for (int k = 0, before = corners.Length - 1; k < corners.Length; before = k++)
            longest = Math.Max(longest, (cells.Position(nodes[corners[k]]) - cells.Position(nodes[corners[before]])).Length);
        return longest;
    }

    /// <summary>Newton's method, which gives up as soon as the point is clearly outside, as it nearly always is.</summary>
    private bool Holds(int cell, Point3 target)
    {
        var shape = cells.Load(other, cell).Cell;
        if (!centres.TryGetValue(shape, out var here))
            centres[shape] = here = new(shape, [shape.Centre]);
        for (int iteration = 0; iteration < MostNewtonSteps; iteration++)
        {
            var (inverse, gap) = (other.Jacobian(here, 0).Dual(), target - other.Position(here, 0));
            var step = new Point3(inverse.First.Dot(gap), inverse.Second.Dot(gap), inverse.Third.Dot(gap));
            var reference = here.Points[0] + step;
            if (other.IsAffine || step.Length < 1e-7)
                return shape.Contains(reference, 1e-9);
            if (!shape.Contains(reference, step.Length))
                return false;
            here = new(shape, [reference]);
        }
        return false;
    }

    /// <summary>A point just outside a cell, and the cell's vertex beside it.</summary>
    private readonly record struct Query(Point3 Lifted, Point3 Vertex, long CellId, double Diameter);

    private readonly record struct Contact(long CellId, bool Hangs);
}
