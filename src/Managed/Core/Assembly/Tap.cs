using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>One term of the channel in this row: a component of the field, taken through one <see cref="ShapeKind"/>.</summary>
internal readonly record struct Tap(int Row, int Component, int Kind)
{
    /// <summary>The kinematics: every term of the field's channels that are in use.</summary>
    public static Tap[] Of(int field, ChannelSet channels, int dimension, bool axisymmetric)
    {
        int first = channels[field].First;
        if (Field.Evolves(field))
            return [.. Enumerable.Range(0, 1 + dimension).Select(kind => new Tap(first + kind, 0, kind))];
        const int x = ShapeKind.Gradient, y = x + 1, z = x + 2;
        Tap[] plane =
        [
            new(Channel.Ux, 0, ShapeKind.Value), new(Channel.Uy, 1, ShapeKind.Value),
            new(Channel.Exx, 0, x), new(Channel.Eyy, 1, y), new(Channel.Gxy, 0, y), new(Channel.Gxy, 1, x),
        ];
        Tap[] outOfPlane = dimension == 3
            ?
            [
                new(Channel.Uz, 2, ShapeKind.Value), new(Channel.Ezz, 2, z), new(Channel.Gyz, 1, z),
                new(Channel.Gyz, 2, y), new(Channel.Gxz, 0, z), new(Channel.Gxz, 2, x),
            ]
            : axisymmetric ? [new(Channel.Ezz, 0, ShapeKind.Hoop)] : [];
        return [.. plane.Concat(outOfPlane).Where(tap => channels[field].Contains(tap.Row))];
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
