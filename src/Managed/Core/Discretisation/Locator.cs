using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A point of a cell, in reference coordinates and in space.</summary>
internal readonly record struct Location(int Cell, Point3 Reference, Point3 Position);

/// <summary>Finds the cells that hold points, through a tree of boxes around runs of consecutive cells.</summary>
internal sealed class Locator
{
    private const int Branches = 16;

    /// <summary>A point this far outside, as a share of the cell, was meant for the boundary and typed with few digits.</summary>
    private const double Rounding = 1e-3;

    /// <summary>Facets that turn by more than this, in radians, meet at a corner and do not stand for a curve.</summary>
    private const double SharpestCurve = 0.8;

    private readonly CellTable cells;
    private readonly CellMap map;
    private readonly Lazy<ILookup<int, Side>> outerFacetsAt;

    /// <summary>Level 0 has a box for each run of cells, and the last level has one box.</summary>
    private readonly List<Box[]> levels;

    public Locator(CellTable cells, Side[] outerFacets)
    {
        (this.cells, map) = (cells, cells.NewMap());
        outerFacetsAt = new(() => outerFacets
            .SelectMany(facet => cells.Entity(facet).Vertices, (facet, vertex) => (Node: cells.Nodes(facet.Cell)[vertex], facet))
            .ToLookup(pair => pair.Node, pair => pair.facet));
        levels = [Enclose(cells.Count, BoxOf)];
        while (levels[^1] is { Length: > 1 } last)
            levels.Add(Enclose(last.Length, index => last[index]));
    }

    /// <summary>The point in the lowest cell that holds it, or on the boundary just beside it; null after an error.</summary>
    public Location? Locate(string what, Point3 point, Origin origin, Findings findings)
    {
        if (cells.Dimension == 2)
            point = point with { Z = 0 };
        var nearest = Nearest(point);
        double distance = ((nearest?.Position ?? cells.Bounds.Low) - point).Length;
        if (nearest is { } inside && distance <= cells.Tolerance)
            return inside with { Position = point };
        if (nearest is { } beside && distance <= Allowance(beside.Cell))
            return beside;
        findings.Error(
            origin,
            FormattableString.Invariant($"{what} at {point} lies {distance:G3} m outside the mesh."),
            nearest is null ? "Move it inside." : $"Move it inside: the nearest point of the mesh is {nearest.Value.Position}.");
        return null;
    }

    private static Box[] Enclose(int count, Func<int, Box> boxOf)
    {
        var runs = new Box[(count + Branches - 1) / Branches];
        for (int index = 0; index < count; index++)
        {
            var box = boxOf(index);
            runs[index / Branches] = index % Branches == 0 ? box : runs[index / Branches].With(box.Low).With(box.High);
        }
        return runs;
    }

    private Box BoxOf(int cell)
    {
        var box = Box.Empty;
        foreach (int vertex in cells.Vertices(cell))
            box = box.With(cells.Position(vertex));
        // Quadratic shape functions add, in absolute value, to at most 2 on any of the cells.
        return cells.IsCurved(cell) ? box.Grown(2 * cells.Load(map, cell).Bulge) : box;
    }

    /// <summary>Opens boxes nearest first, until none can hold a point as near as the best. Ties go to the lowest cell.</summary>
    private Location? Nearest(Point3 point)
    {
        // From farther off, rounding makes every cell as near as any other.
        if (!(cells.Bounds.DistanceTo(point) < 1e6 * cells.Bounds.Size))
            return null;
        var queue = new PriorityQueue<(int Level, int Index), double>([((levels.Count - 1, 0), 0)]);
        var candidates = new List<(Location Location, double Distance)>();
        double reach = double.PositiveInfinity;
        while (queue.TryDequeue(out var box, out double gap) && gap <= reach)
        {
            if (box.Level < 0)
            {
                var (reference, position) = cells.Load(map, box.Index).Nearest(point);
                candidates.Add((new(box.Index, reference, position), (position - point).Length));
                reach = Math.Min(reach, candidates[^1].Distance + cells.Tolerance);
                continue;
            }
            int end = Math.Min((box.Index + 1) * Branches, box.Level == 0 ? cells.Count : levels[box.Level - 1].Length);
            for (int child = box.Index * Branches; child < end; child++)
            {
                var inner = box.Level == 0 ? BoxOf(child) : levels[box.Level - 1][child];
                queue.Enqueue((box.Level - 1, child), inner.DistanceTo(point));
            }
        }
        return candidates.Where(candidate => candidate.Distance <= reach).MinBy(candidate => candidate.Location.Cell).Location;
    }

    /// <summary>Chords of length h that turn by θ lie up to hθ/8 from their arc; twice that allows for uneven ones.</summary>
    private double Allowance(int cell)
    {
        Point3[] normals =
        [
            .. cells.Nodes(cell).ToArray().SelectMany(node => outerFacetsAt.Value[node]).Distinct().Select(cells.Normal),
        ];
        double turn = normals.SelectMany(_ => normals, (one, other) => Math.Acos(Math.Clamp(one.Dot(other), -1, 1)))
            .Where(angle => angle < SharpestCurve).DefaultIfEmpty().Max();
        return cells.Load(map, cell).Diameter * (Rounding + turn / 4);
    }
}
