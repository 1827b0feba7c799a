using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A box with its sides along the axes.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    public static Box Empty => new(double.MaxValue * new Point3(1, 1, 1), double.MinValue * new Point3(1, 1, 1));

    public Point3 Extent => High - Low;

    public int LongestAxis => Extent.X >= Math.Max(Extent.Y, Extent.Z) ? 0 : Extent.Y >= Extent.Z ? 1 : 2;

    public double Size => Extent[LongestAxis];

    public Box With(Point3 point) => new(
        new(Math.Min(Low.X, point.X), Math.Min(Low.Y, point.Y), Math.Min(Low.Z, point.Z)),
        new(Math.Max(High.X, point.X), Math.Max(High.Y, point.Y), Math.Max(High.Z, point.Z)));

    public Box Grown(double margin) => new(Low - new Point3(margin, margin, margin), High + new Point3(margin, margin, margin));

    public double DistanceTo(Point3 point)
    {
        var joint = With(point);
        return (joint.High - High + (Low - joint.Low)).Length;
    }
}
