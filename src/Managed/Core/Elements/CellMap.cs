using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>The map from a reference cell to a 2D or 3D cell of a mesh. One object serves cell after cell.</summary>
internal sealed class CellMap(Point3[] meshNodes)
{
    private const int MostNewtonSteps = 30;
    private readonly Point3[] nodes = new Point3[27];
    private LagrangeElement element = LagrangeElement.Of(CellShape.Triangle, 1);

    public ReferenceCell Cell => element.Cell;

    /// <summary>Whether the Jacobian is the same everywhere by construction.</summary>
    public bool IsAffine => element.Degree == 1 && Cell.IsSimplex;

    /// <summary>The length of the longest edge, from end to end.</summary>
    public double Diameter
    {
        get
        {
            double longest = 0;
            foreach (var edge in Cell.Entities[1])
                longest = Math.Max(longest, (nodes[edge.Vertices[1]] - nodes[edge.Vertices[0]]).Length);
            return longest;
        }
    }

    /// <summary>How far the second-order nodes lie, at most, from where the vertices alone would put them.</summary>
    public double Bulge
    {
        get
        {
            double farthest = 0;
            for (int node = Cell.Corners; node < element.Count; node++)
                farthest = Math.Max(farthest, (nodes[node] - Position(element.Nodes.Shapes(1), node)).Length);
            return farthest;
        }
    }

    /// <summary>Takes the cell with these mesh nodes: its vertices, a serendipity set or a complete second-order one.</summary>
    public CellMap Load(CellShape shape, ReadOnlySpan<int> indices)
    {
        var cell = ReferenceCell.Of(shape);
        int degree = indices.Length > cell.Corners ? 2 : 1;
        if (element.Cell != cell || element.Degree != degree)
            element = LagrangeElement.Of(shape, degree);
        for (int node = 0; node < indices.Length; node++)
            nodes[node] = cell.Dimension == 2 ? meshNodes[indices[node]] with { Z = 0 } : meshNodes[indices[node]];
        for (int node = indices.Length; node < element.Count; node++)
            nodes[node] = SerendipityCentre(element.Homes[node]);
        return this;
    }

    public Point3 Position(ReferencePoints points, int point) => Position(points.Shapes(element.Degree), point);

    /// <summary>For a point that is visited once.</summary>
    public Point3 Position(Point3 reference)
    {
        Span<double> values = stackalloc double[element.Count];
        element.Values(reference, values);
        Point3 offset = default;
        for (int node = 1; node < values.Length; node++)
            offset += values[node] * (nodes[node] - nodes[0]);
        return nodes[0] + offset;
    }

    /// <summary>In 2D its third column is the z axis.</summary>
    public Frame Jacobian(ReferencePoints points, int point)
    {
        var shapes = points.Shapes(element.Degree);
        Point3 first = default, second = default, third = Cell.Dimension == 2 ? Point3.Axis(2) : default;
        for (int node = 1; node < shapes.Count; node++)
        {
            // Differences keep their digits in a mesh that lies far from the origin.
            Point3 offset = nodes[node] - nodes[0], gradient = shapes.Gradient(point, node);
            first += gradient.X * offset;
            second += gradient.Y * offset;
            third += gradient.Z * offset;
        }
        return new(first, second, third);
    }

    /// <summary>The outward normal times the area for each unit of the facet's own reference area (Nanson's formula).</summary>
    public Point3 AreaVector(int facet, ReferencePoints points, int point)
    {
        var jacobian = Jacobian(points, point);
        return Math.Abs(jacobian.Determinant) * jacobian.Dual().Combine(Cell.Facets[facet].Normal);
    }

    /// <summary>The point of the cell that is nearest to the target, in reference coordinates and in space.</summary>
    public (Point3 Reference, Point3 Position) Nearest(Point3 target)
    {
        var best = (Reference: default(Point3), Position: nodes[0]);
        for (int dimension = Cell.Dimension; dimension >= 0; dimension--)
        {
            foreach (var entity in Cell.Entities[dimension])
            {
                var (reference, converged) = Project(entity, target);
                if (!Cell.Contains(reference, 1e-12))
                    continue;
                if (converged && dimension == Cell.Dimension)
                    return (reference, target);
                var position = Position(new ReferencePoints(Cell, [reference]), 0);
                if ((position - target).Length < (best.Position - target).Length)
                    best = (reference, position);
            }
        }
        return best;
    }

    /// <summary>Gauss-Newton within the entity's line or plane; on the cell itself that is Newton's method.</summary>
    private (Point3 Reference, bool Converged) Project(Entity entity, Point3 target)
    {
        var reference = entity.Centre;
        Span<Point3> tangents = stackalloc Point3[entity.Tangents.Length];
        for (int iteration = 0; iteration < MostNewtonSteps && !tangents.IsEmpty; iteration++)
        {
            var here = new ReferencePoints(Cell, [reference]);
            var (jacobian, gap) = (Jacobian(here, 0), target - Position(here, 0));
            for (int r = 0; r < tangents.Length; r++)
                tangents[r] = jacobian.Combine(entity.Tangents[r]);
            var dual = Frame.DualOf(tangents);
            var step = entity.At(new(dual.First.Dot(gap), dual.Second.Dot(gap), dual.Third.Dot(gap))) - entity.Origin;
            // A curved map means nothing far outside its cell, so long steps are cut.
            reference += Math.Min(1, 0.5 / step.Length) * step;
            if (step.Length < 1e-8)
                return (reference, true);
            if (!Cell.Contains(reference, 2))
                break;
        }
        return (reference, false);
    }

    private Point3 Position(ShapeTable shapes, int point)
    {
        Point3 position = default;
        for (int node = 0; node < shapes.Count; node++)
            position += shapes.Values[point * shapes.Count + node] * nodes[node];
        return position;
    }

    /// <summary>Where the serendipity map takes the centre of a face or hexahedron; the complete basis then agrees.</summary>
    private Point3 SerendipityCentre(Entity entity)
    {
        int dimension = entity.Tangents.Length;
        Point3 centre = default;
        foreach (int node in element.NodesOn(dimension, Array.IndexOf(Cell.Entities[dimension], entity)))
        {
            if (element.Homes[node].Vertices.Length <= 2)
                centre += (node < Cell.Corners ? -0.25 : 2.0 / entity.Vertices.Length) * nodes[node];
        }
        return centre;
    }
}
