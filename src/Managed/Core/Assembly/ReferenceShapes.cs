using RomPetsc.Elements;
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
        (Nodes, Components) = (shapes.Count, components);
        AtPoints = new double[4 * points * Nodes];
        for (int entry = 0; entry < points * Nodes; entry++)
        {
            AtPoints[4 * entry] = shapes.Values[entry];
            shapes.Gradients.AsSpan(entry * dimension, dimension).CopyTo(AtPoints.AsSpan(4 * entry + 1));
        }
        Rows = new int[components * ShapeKind.Count];
        Array.Fill(Rows, -1);
        foreach (BEntry entry in entries)
            Rows[entry.Component * ShapeKind.Count + entry.Kind] = entry.Row - strains.First;
    }

    public int Nodes { get; }

    public int Components { get; }

    /// <summary>For each point and node, the shape function and its derivatives along three reference axes.</summary>
    public double[] AtPoints { get; }

    /// <summary>
    /// For each component and <see cref="ShapeKind"/>, the row among the field's strains that it adds to, or −1.
    /// </summary>
    public int[] Rows { get; }
}
