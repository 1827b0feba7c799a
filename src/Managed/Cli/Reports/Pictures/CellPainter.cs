using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>Gives a cell's values at a point, from the shape functions of displacement and of pressure there.</summary>
internal delegate void CellValues(int cell, ReadOnlySpan<double> upper, ReadOnlySpan<double> lower, Span<double> values);

/// <summary>
/// Draws the cells of one block on some layers of a raster. Cells are divided into triangles a few pixels wide, at whose corners
/// the shape functions give position and values, so curved sides and fields of high order come out as they are.
/// </summary>
internal sealed class CellPainter
{
    private const double PixelsPerTriangle = 7;
    private const int MostDivisions = 48;

    private readonly Raster raster;
    private readonly CellValues values;
    private readonly ReferenceCell reference;
    private readonly LagrangeElement upper, lower;
    private readonly Point3[] positions;
    private readonly int[] nodes;
    private readonly int[][] simplices;
    private readonly int firstLayer, stride;
    private readonly double[] lattice, shapes;

    public CellPainter(Subdomain part, CellBlock block, Raster raster, (int First, int Count) layers, CellValues values)
    {
        (this.raster, this.values, firstLayer, stride) = (raster, values, layers.First, 2 + layers.Count);
        reference = ReferenceCell.Of(block.Shape);
        upper = LagrangeElement.Of(block.Shape, Degrees.Of(Field.Displacement, part.Case.Mesh.Order));
        lower = LagrangeElement.Of(block.Shape, Degrees.Of(Field.Pressure, part.Case.Mesh.Order));
        (positions, nodes) = (part.Nodes(Field.Displacement).Positions, block.Nodes(Field.Displacement));
        simplices = [.. ReferenceCell.Digits(block.Shape switch
        {
            CellShape.Prism => "0123 1234 2345",
            CellShape.Hexahedron => "0126 0236 0376 0746 0456 0516",
            _ => "0123",
        })];
        lattice = new double[(MostDivisions + 1) * (MostDivisions + 1) * stride];
        shapes = new double[upper.Count + lower.Count];
    }

    /// <summary>Draws a 2D cell, or where the view's plane cuts a 3D one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Slice(int cell)
    {
        if (reference.Dimension == 2)
        {
            Project(cell);
            return;
        }
        Span<double> heights = stackalloc double[reference.Corners];
        int above = 0;
        for (int corner = 0; corner < heights.Length; corner++)
        {
            heights[corner] = Node(cell, corner)[raster.View.Normal] - raster.View.Depth;
            above += heights[corner] > 0 ? 1 : 0;
        }
        if (above == 0 || above == heights.Length || Divisions(cell) is not (> 0 and var divisions))
            return;
        foreach (int[] tetrahedron in simplices)
            Cut(cell, tetrahedron, heights, divisions);
    }

    /// <summary>Draws all that a cell covers when seen along the view.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(int cell)
    {
        if (Divisions(cell) is not (> 0 and var divisions))
            return;
        Point3[] at = reference.Vertices;
        foreach (Entity face in reference.Entities[2])
        {
            for (int last = 2; last < face.Vertices.Length; last++)
                Triangle(cell, at[face.Vertices[0]], at[face.Vertices[last - 1]], at[face.Vertices[last]], divisions);
        }
    }

    public Point3 Centre(int cell)
    {
        Point3 sum = default;
        for (int node = 0; node < upper.Count; node++)
            sum += Node(cell, node);
        return 1.0 / upper.Count * sum;
    }

    private Point3 Node(int cell, int node) => positions[nodes[cell * upper.Count + node]];

    /// <summary>Zero for a cell that covers no pixel's centre, as most of a fine mesh do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Divisions(int cell)
    {
        double left = double.MaxValue, top = left, right = double.MinValue, bottom = right;
        for (int node = 0; node < upper.Count; node++)
        {
            var (x, y) = raster.Pixel(Node(cell, node));
            (left, right, top, bottom) = (Math.Min(left, x), Math.Max(right, x), Math.Min(top, y), Math.Max(bottom, y));
        }
        var (columns, rows) = (Raster.Centres(left, right, raster.Width), Raster.Centres(top, bottom, raster.Height));
        return columns.First > columns.Last || rows.First > rows.Last
            ? 0
            : (int)Math.Clamp(Math.Ceiling(Math.Max(right - left, bottom - top) / PixelsPerTriangle), 1, MostDivisions);
    }

    /// <summary>The plane meets three or four edges of a tetrahedron, and in this order they form a strip of triangles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(int cell, int[] corners, ReadOnlySpan<double> heights, int divisions)
    {
        Span<Point3> strip = stackalloc Point3[4];
        int count = 0;
        foreach (int from in corners)
        {
            foreach (int to in corners)
            {
                if (heights[from] <= 0 && heights[to] > 0)
                {
                    Point3 start = reference.Vertices[from];
                    strip[count++] = start + heights[from] / (heights[from] - heights[to]) * (reference.Vertices[to] - start);
                }
            }
        }
        for (int last = 2; last < count; last++)
            Triangle(cell, strip[last - 2], strip[last - 1], strip[last], divisions);
    }

    /// <summary>The corners are in reference coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Triangle(int cell, Point3 a, Point3 b, Point3 c, int divisions)
    {
        for (int i = 0; i <= divisions; i++)
        {
            for (int j = 0; i + j <= divisions; j++)
                Evaluate(cell, a + (double)i / divisions * (b - a) + (double)j / divisions * (c - a), Corner(i, j));
        }
        for (int i = 0; i < divisions; i++)
        {
            for (int j = 0; i + j < divisions; j++)
            {
                raster.Fill(Corner(i, j), Corner(i + 1, j), Corner(i, j + 1), firstLayer);
                if (i + j + 1 < divisions)
                    raster.Fill(Corner(i + 1, j + 1), Corner(i + 1, j), Corner(i, j + 1), firstLayer);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Corner(int i, int j) => lattice.AsSpan((i * (MostDivisions + 1) + j) * stride, stride);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(int cell, Point3 point, Span<double> corner)
    {
        Span<double> ofUpper = shapes.AsSpan(0, upper.Count), ofLower = shapes.AsSpan(upper.Count);
        upper.Values(point, ofUpper);
        lower.Values(point, ofLower);
        Point3 position = default;
        for (int node = 0; node < ofUpper.Length; node++)
            position += ofUpper[node] * Node(cell, node);
        (corner[0], corner[1]) = raster.Pixel(position);
        values(cell, ofUpper, ofLower, corner[2..]);
    }
}
