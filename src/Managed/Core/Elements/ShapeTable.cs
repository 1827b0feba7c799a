using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>An element's shape functions at some points of its reference cell.</summary>
internal sealed class ShapeTable
{
    private readonly int dimension;

    public ShapeTable(LagrangeElement element, ReadOnlySpan<Point3> points)
    {
        (Count, dimension) = (element.Count, element.Cell.Dimension);
        Values = new double[points.Length * Count];
        Gradients = new double[Values.Length * dimension];
        for (int entry = 0; entry < Values.Length; entry++)
        {
            (Values[entry], var gradient) = element.Evaluate(entry % Count, points[entry / Count]);
            for (int r = 0; r < dimension; r++)
                Gradients[entry * dimension + r] = gradient[r];
        }
    }

    /// <summary>The number of functions, n.</summary>
    public int Count { get; }

    /// <summary>[q * n + i].</summary>
    public double[] Values { get; }

    /// <summary>[(q * n + i) * dimension + r], on the reference cell.</summary>
    public double[] Gradients { get; }

    public Point3 Gradient(int point, int function)
    {
        int first = (point * Count + function) * dimension;
        return new(Gradients[first], dimension > 1 ? Gradients[first + 1] : 0, dimension > 2 ? Gradients[first + 2] : 0);
    }
}

/// <summary>Points of a reference cell, which remember the shape functions that were asked for at them.</summary>
internal class ReferencePoints(ReferenceCell cell, Point3[] points)
{
    private readonly ShapeTable?[] byDegree = new ShapeTable?[4];

    public Point3[] Points => points;

    public int Count => points.Length;

    public ShapeTable Shapes(int degree) => byDegree[degree] ??= new(LagrangeElement.Of(cell.Shape, degree), points);
}
