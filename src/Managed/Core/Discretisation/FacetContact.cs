using RomPetsc.Elements;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Finds the cell that an outer facet lies against, by lifting points of the facet a little and looking for a cell there.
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

    private readonly CellMap own = cells.NewMap(), other = cells.NewMap();
    private readonly Dictionary<Entity, ReferencePoints> tried = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<ReferenceCell, ReferencePoints> centres = [];

    /// <summary>The cell at the facet's centre or, if a sliver gapes there, at all of its vertices; −1 for none.</summary>
    public int Opposite(Side facet)
    {
        int corners = cells.Entity(facet).Vertices.Length, found = Beyond(facet, corners);
        if (found >= 0)
            return found;
        for (int corner = 0; corner < corners; corner++)
        {
            if ((found = Beyond(facet, corner)) < 0)
                break;
        }
        return found;
    }

    /// <summary>Whether a vertex of the facet lies against a cell that has no vertex there.</summary>
    public bool Hangs(Side facet, int corner)
    {
        if (Beyond(facet, corner) is not (>= 0 and int cell))
            return false;
        var at = cells.Position(cells.Nodes(facet.Cell)[cells.Entity(facet).Vertices[corner]]);
        double near = 2 * Inset * Math.Min(own.Diameter, cells.Load(other, cell).Diameter);
        return !Array.Exists(cells.Vertices(cell).ToArray(), vertex => (cells.Position(vertex) - at).Length <= near);
    }

    /// <summary>The cell just outside a point of the facet, or −1. The points are its vertices, and then its centre.</summary>
    private int Beyond(Side facet, int point)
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

        // Most outer facets lie in the sides of the mesh's box, and need no search.
        return cells.Bounds.DistanceTo(lifted) == 0
            ? tree.Value.Find(lifted, (cell, target) => cell != facet.Cell && Holds(cell, target))
            : -1;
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
}
