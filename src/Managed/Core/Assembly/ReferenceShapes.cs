using RomPetsc.Elements;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// One field on the cells of one block. Cells share the shape functions of the reference cell and differ only in a few
/// rows of geometry, so an assembly reads little memory.
/// </summary>
internal sealed class ReferenceShapes
{
    public ReferenceShapes(ShapeTable shapes, int points, int dimension, int components, BEntry[] entries, StrainRange strains)
    {
        (Nodes, Components, BOperator) = (shapes.Count, components, entries);
        AtPoints = new Matrix((1 + dimension) * points, Nodes);
        for (int entry = 0; entry < points * Nodes; entry++)
        {
            AtPoints.Values[entry] = shapes.Values[entry];
            for (int axis = 0; axis < dimension; axis++)
                AtPoints.Values[(1 + axis) * points * Nodes + entry] = shapes.Gradients[entry * dimension + axis];
        }
        ByNode = AtPoints.Transposed();
        TermsOfKinds = [.. Enumerable.Range(0, ShapeKind.Count).Select(kind => GeometryRow.Terms(kind, dimension).ToArray())];
        Terms =
        [
            .. entries.SelectMany(entry => TermsOfKinds[entry.Kind].Select(term =>
                new BFactor(entry.Row - strains.First, entry.Component * (1 + dimension) + term.Reference, term.Geometry))),
        ];
    }

    public int Nodes { get; }

    public int Components { get; }

    public BEntry[] BOperator { get; }

    /// <summary>The values at each point, then the derivatives along each reference axis; a column for each node.</summary>
    public Matrix AtPoints { get; }

    public Matrix ByNode { get; }

    /// <inheritdoc cref="GeometryRow.Terms"/>
    public (int Reference, int Geometry)[][] TermsOfKinds { get; }

    /// <summary>The entries of B, written out in the reference cell's values and derivatives.</summary>
    public BFactor[] Terms { get; }
}

/// <summary>A strain component's row has this product of a reference row and a row of geometry in it.</summary>
internal readonly record struct BFactor(int Strain, int Reference, int Geometry);

/// <summary>The rows of a batch's geometry: ones, 1/r in axisymmetry, and the inverse Jacobian.</summary>
internal static class GeometryRow
{
    public const int One = 0, OverRadius = 1, InverseJacobian = 2;

    /// <summary>
    /// A <see cref="ShapeKind"/> as a sum of products of a reference value or derivative and a row of geometry.
    /// </summary>
    public static IEnumerable<(int Reference, int Geometry)> Terms(int kind, int dimension) => kind switch
    {
        ShapeKind.Value => [(0, One)],
        ShapeKind.Hoop when dimension == 2 => [(0, OverRadius)],
        _ => Enumerable.Range(0, dimension)
            .Select(axis => (1 + axis, InverseJacobian + axis * dimension + kind - ShapeKind.Gradient)),
    };
}
