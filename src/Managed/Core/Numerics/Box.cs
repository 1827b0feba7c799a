namespace RomPetsc.Numerics;

/// <summary>A box with its sides along the axes.</summary>
internal readonly record struct Box(Point3 Low, Point3 High)
{
    public static Box Empty => new(double.MaxValue * new Point3(1, 1, 1), double.MinValue * new Point3(1, 1, 1));

    public Point3 Extent => High - Low;

    public int LongestAxis => Extent.X >= Math.Max(Extent.Y, Extent.Z) ? 0 : Extent.Y >= Extent.Z ? 1 : 2;

    public double Size => Extent[LongestAxis];

    /// <summary>Points of a mesh in this box that are nearer than this are the same point.</summary>
    public double Tolerance => 1e-9 * Size + 1e-14 * Math.Max(Low.Length, High.Length);

    public Box With(Point3 point) => new(
        new(Math.Min(Low.X, point.X), Math.Min(Low.Y, point.Y), Math.Min(Low.Z, point.Z)),
        new(Math.Max(High.X, point.X), Math.Max(High.Y, point.Y), Math.Max(High.Z, point.Z)));

    /// <summary>Either may be <see cref="Empty"/>.</summary>
    public Box With(Box other) => new(With(other.Low).Low, With(other.High).High);

    public Box Grown(double margin) => new(Low - new Point3(margin, margin, margin), High + new Point3(margin, margin, margin));

    public bool Contains(Point3 point) =>
        point.X >= Low.X && point.X <= High.X && point.Y >= Low.Y && point.Y <= High.Y && point.Z >= Low.Z && point.Z <= High.Z;

    public double DistanceTo(Point3 point)
    {
        var joint = With(point);
        return (joint.High - High + (Low - joint.Low)).Length;
    }
}
