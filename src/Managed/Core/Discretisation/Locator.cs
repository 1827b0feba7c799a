using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A point of the cell with this canonical number, in reference coordinates and in space.</summary>
internal readonly record struct Location(long CellId, Point3 Reference, Point3 Position);

/// <summary>
/// Finds the cells that hold points, in the whole mesh or in a part of it, such as one material. All is collective.
/// </summary>
internal sealed class Locator(CellTable cells, Lazy<CellTree> tree)
{
    /// <summary>A point this far outside, as a share of the cell, was meant for the boundary and typed with few digits.</summary>
    private const double Rounding = 1e-3;

    /// <summary>A point this near to a border, as a share of the cell, was hardly put on one side of it on purpose.</summary>
    private const double OnBorder = 1e-4;

    /// <summary>Facets that turn by more than this, in radians, meet at a corner and do not stand for a curve.</summary>
    private const double SharpestCurve = 0.8;

    private readonly CellMap map = cells.NewMap();
    private readonly Lazy<CellIndex> index = new(() => new(cells));

    /// <summary>The point in the lowest cell that holds it, or on the boundary just beside it; null after an error.</summary>
    public Location? Locate(string what, Point3 point, Origin origin, Findings findings) =>
        Locate(what, point, "the mesh", _ => true, origin, findings);

    /// <summary>The same within a part of the mesh, which has a name for messages and a test for its cells.</summary>
    public Location? Locate(string what, Point3 point, string part, Func<int, bool> inPart, Origin origin, Findings findings)
    {
        if (cells.Dimension == 2)
            point = point with { Z = 0 };
        var nearest = Nearest(point, inPart);
        double distance = ((nearest?.Position ?? cells.Bounds.Low) - point).Length;
        if (nearest is { } inside && distance <= cells.Tolerance)
            return inside with { Position = point };
        if (nearest is { } beside && distance <= cells.AtOwner(beside.CellId, cell => Allowance(cell, inPart)))
            return beside;
        findings.Error(
            origin,
            FormattableString.Invariant($"{what} at {point} lies {distance:G3} m outside {part}."),
            nearest is null ? "Move it inside." : $"Move it inside: the nearest point of {part} is {nearest.Value.Position}.");
        return null;
    }

    /// <summary>The other parts on whose border a point lies, ascending. The parts are numbered by cell.</summary>
    public int[] PartsBeside(Location at, int[] partOf)
    {
        // The sag of a chord is at most a tenth of it, and the cell across a border may be the larger one.
        var (size, own) = cells.AtOwner(at.CellId, cell => (cells.Load(map, cell).Diameter, partOf[cell]));
        double reach = size / 2;
        var nearby = tree.Value.NearestFirst(at.Position, reach).Select(near => partOf[near.Cell]).Distinct();
        return [.. cells.Ranks.AllGather(nearby).Distinct().Order().Where(part =>
        {
            bool InPart(int cell) => partOf[cell] == part;
            if (part == own || Nearest(at.Position, InPart, reach) is not { } other)
                return false;
            double gap = (other.Position - at.Position).Length;
            return gap <= cells.Tolerance + OnBorder * size || gap <= cells.AtOwner(other.CellId, cell => Sag(cell, InPart));
        })];
    }

    private static double Angle(Point3 one, Point3 other) => Math.Acos(Math.Clamp(one.Dot(other), -1, 1));

    /// <summary>Tries cells nearest first, until none can hold a point as near as the best. Ties go to the lowest cell.</summary>
    private Location? Nearest(Point3 point, Func<int, bool> inPart, double farthest = double.PositiveInfinity)
    {
        // From farther off, rounding makes every cell as near as any other.
        if (!(cells.Bounds.DistanceTo(point) < 1e6 * cells.Bounds.Size))
            return null;
        double reach = farthest;
        var candidates = new List<(Location Location, double Distance)>();
        foreach (var (cell, gap) in tree.Value.NearestFirst(point, reach))
        {
            if (gap > reach)
                break;
            if (!inPart(cell))
                continue;
            var (reference, position) = cells.Load(map, cell).Nearest(point);
            candidates.Add((new(cells.Id(cell), reference, position), (position - point).Length));
            reach = Math.Min(reach, candidates[^1].Distance + cells.Tolerance);
        }
        var all = cells.Ranks.AllGather(candidates.Where(each => each.Distance <= reach));
        reach = all.Aggregate(farthest, (least, each) => Math.Min(least, each.Distance + cells.Tolerance));
        return all.Where(each => each.Distance <= reach).Select(each => (Location?)each.Location).MinBy(each => each?.CellId);
    }

    /// <summary>Chords of length h that turn by θ lie up to hθ/8 from their arc; twice that allows for uneven ones.</summary>
    private double Allowance(int cell, Func<int, bool> inPart)
    {
        Point3[] normals =
            [.. cells.Vertices(cell).ToArray().SelectMany(vertex => RimAt(vertex, inPart)).Distinct().Select(cells.Normal)];
        double turn = normals.SelectMany(_ => normals, Angle).Where(angle => angle < SharpestCurve).DefaultIfEmpty().Max();
        return cells.Load(map, cell).Diameter * (Rounding + turn / 4);
    }

    /// <summary>
    /// How far a round border may bulge beyond a straight cell's chord: hθ/8 and a tenth more. The border counts as round
    /// where it turns towards the cell at every vertex of a facet.
    /// </summary>
    private double Sag(int cell, Func<int, bool> inPart)
    {
        if (cells.IsCurved(cell))
            return 0;
        var facets = cells.Vertices(cell).ToArray().SelectMany(vertex => RimAt(vertex, inPart)).Where(side => side.Cell == cell);
        return facets.Distinct().Select(facet =>
        {
            var (normal, corners) = (cells.Normal(facet), VerticesOf(facet));
            double turn = corners.Min(vertex => RimAt(vertex, inPart)
                .Where(next => VerticesOf(next).Sum(each => (cells.Position(each) - cells.Position(vertex)).Dot(normal)) < 0)
                .Select(next => Angle(normal, cells.Normal(next))).Where(angle => angle < SharpestCurve).DefaultIfEmpty().Max());
            double length = corners.Max(one => corners.Max(other => (cells.Position(one) - cells.Position(other)).Length));
            return 1.1 * length * turn / 8;
        }).DefaultIfEmpty().Max();
    }

    /// <summary>The facets at a vertex that have the part on one side only.</summary>
    private IEnumerable<Side> RimAt(int vertex, Func<int, bool> inPart) => index.Value.Around([vertex]).ToArray().Where(inPart)
        .SelectMany(cell => cells.Reference(cell).Facets.Select((_, facet) => new Side(cell, cells.Dimension - 1, facet)))
        .Where(facet => VerticesOf(facet).Contains(vertex))
        .GroupBy(cells.Key).Where(sharing => sharing.Count() == 1).Select(sharing => sharing.First());

    private int[] VerticesOf(Side facet) => Array.ConvertAll(cells.Entity(facet).Vertices, at => cells.Nodes(facet.Cell)[at]);
}
