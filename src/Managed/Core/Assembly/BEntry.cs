using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// One term of the strain component in this row: a component of the field, taken through one <see cref="ShapeKind"/>.
/// </summary>
internal readonly record struct BEntry(int Row, int Component, int Kind)
{
    /// <summary>The kinematics: every term of the field's generalised strains that are in use.</summary>
    public static BEntry[] Of(int field, StrainSet strains, int dimension, bool axisymmetric)
    {
        int first = strains[field].First;
        if (Field.Evolves(field))
            return [.. Enumerable.Range(0, 1 + dimension).Select(kind => new BEntry(first + kind, 0, kind))];
        const int x = ShapeKind.Gradient, y = x + 1, z = x + 2;
        BEntry[] plane =
        [
            new(Strain.Ux, 0, ShapeKind.Value), new(Strain.Uy, 1, ShapeKind.Value),
            new(Strain.Exx, 0, x), new(Strain.Eyy, 1, y), new(Strain.Gxy, 0, y), new(Strain.Gxy, 1, x),
        ];
        BEntry[] outOfPlane = dimension == 3
            ?
            [
                new(Strain.Uz, 2, ShapeKind.Value), new(Strain.Ezz, 2, z), new(Strain.Gyz, 1, z),
                new(Strain.Gyz, 2, y), new(Strain.Gxz, 0, z), new(Strain.Gxz, 2, x),
            ]
            : axisymmetric ? [new(Strain.Ezz, 0, ShapeKind.Hoop)] : [];
        return [.. plane.Concat(outOfPlane).Where(entry => strains[field].Contains(entry.Row))];
    }
}

/// <summary>What is taken of a shape function: its value, its gradient along an axis, or its value over the radius.</summary>
internal static class ShapeKind
{
    public const int Value = 0, Gradient = 1;

    /// <summary>Takes the place of the third gradient, which axisymmetry lacks.</summary>
    public const int Hoop = 3;
    public const int Count = 4;
}
