using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Tests.Invariants;

/// <summary>Where the block lies: its three axes, which are orthonormal, its origin and the length of its unit.</summary>
internal sealed record Placement(Point3[] Axes, Point3 Origin = default, double Scale = 1)
{
    public static Placement AsDrawn { get; } = new([Point3.Axis(0), Point3.Axis(1), Point3.Axis(2)]);

    /// <summary>About z by the first angle, and in 3D about x by the second.</summary>
    public static Placement Rotated(double first, double second)
    {
        var ((s, c), (t, d)) = (Math.SinCos(first), Math.SinCos(second));
        return new([new(c, s * d, s * t), new(-s, c * d, c * t), new(0, -t, d)]);
    }

    public Point3 Turn(Point3 vector) => vector.X * Axes[0] + vector.Y * Axes[1] + vector.Z * Axes[2];

    public Point3 Place(Point3 inBlock) => Origin + Scale * Turn(inBlock);

    /// <summary>A coordinate of the block, as a formula of those of space.</summary>
    public string Coordinate(int axis, int dimension) => "((" + string.Join(" + ", Enumerable.Range(0, dimension)
        .Select(each => Invariant($"({Axes[axis][each]:R}) * ({"xyz"[each]} - ({Origin[each]:R}))")))
            + Invariant($") / {Scale:R})");
}
