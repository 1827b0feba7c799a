using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A tree of boxes around runs of consecutive cells, which finds the cells near a point.</summary>
internal sealed class CellTree
{
    private const int Branches = 16;

    /// <summary>Level 0 has a box for each cell, and the last level has one box.</summary>
    private readonly List<Box[]> levels;

    public CellTree(CellTable cells)
    {
        var map = cells.NewMap();
        var boxes = new Box[cells.Count];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            var box = Box.Empty;
            foreach (int vertex in cells.Vertices(cell))
                box = box.With(cells.Position(vertex));
            // Quadratic shape functions add, in absolute value, to at most 2 on any of the cells.
            boxes[cell] = cells.IsCurved(cell) ? box.Grown(2 * cells.Load(map, cell).Bulge) : box;
        }
        levels = [boxes];
        while (levels[^1] is { Length: > 1 } last)
            levels.Add(Enclose(last));
    }

    /// <summary>Around all the cells.</summary>
    public Box Bounds => levels[^1] is [var root] ? root : Box.Empty;

    /// <summary>The cells within reach, in order of the distance from the point to their boxes.</summary>
    public IEnumerable<(int Cell, double Gap)> NearestFirst(Point3 point, double reach = double.PositiveInfinity)
    {
        var queue = new PriorityQueue<(int Level, int Index), double>([((levels.Count, 0), 0)]);
        while (queue.TryDequeue(out var box, out double gap))
        {
            if (box.Level == 0)
            {
                yield return (box.Index, gap);
                continue;
            }
            var below = levels[box.Level - 1];
            for (int child = box.Index * Branches; child < Math.Min((box.Index + 1) * Branches, below.Length); child++)
            {
                if (below[child].DistanceTo(point) is var distance && distance <= reach)
                    queue.Enqueue((box.Level - 1, child), distance);
            }
        }
    }

    /// <summary>The lowest cell whose box holds the point and that passes the test, or −1.</summary>
    public int Find(Point3 point, Func<int, Point3, bool> test) => Find(point, test, levels.Count - 1, 0);

    private static Box[] Enclose(Box[] boxes)
    {
        var runs = new Box[(boxes.Length + Branches - 1) / Branches];
        for (int index = 0; index < boxes.Length; index++)
        {
            var box = boxes[index];
            runs[index / Branches] = index % Branches == 0 ? box : runs[index / Branches].With(box);
        }
        return runs;
    }

    private int Find(Point3 point, Func<int, Point3, bool> test, int level, int first)
    {
        var boxes = levels[level];
        for (int index = first; index < Math.Min(first + Branches, boxes.Length); index++)
        {
            if (!boxes[index].Contains(point))
                continue;
            int found = level > 0 ? Find(point, test, level - 1, index * Branches) : test(index, point) ? index : -1;
            if (found >= 0)
                return found;
        }
        return -1;
    }
}
