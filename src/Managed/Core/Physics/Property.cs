namespace RomPetsc.Physics;

/// <summary>A range of numbers. Its ends are outside it unless said otherwise.</summary>
internal readonly record struct Interval(double Low, double High, bool IncludesLow = false, bool IncludesHigh = false)
{
    public static Interval Any => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Positive => new(0, double.PositiveInfinity);

    /// <summary>For a stiffness that may be infinite.</summary>
    public static Interval PositiveOrInfinite => new(0, double.PositiveInfinity, IncludesHigh: true);

    public static Interval NotNegative => new(0, double.PositiveInfinity, IncludesLow: true);

    public static Interval Closed(double low, double high) => new(low, high, true, true);

    public bool Contains(double value) =>
        (value > Low || (IncludesLow && value == Low)) && (value < High || (IncludesHigh && value == High));
}

internal enum PropertyShape
{
    Scalar,

    /// <summary>One value, or one for each axis. Held as three.</summary>
    PerAxis,

    /// <summary>One component for each axis. Held as three.</summary>
    Direction,
}

/// <summary>A key of the case file, declared once: the reader, its checks and its messages all follow from this.</summary>
/// <param name="Key">As the user writes it.</param>
/// <param name="Unit">SI; empty for a pure number.</param>
/// <param name="Valid">Outside this the equations make no sense: an error.</param>
/// <param name="Usual">Outside this the unit is probably wrong: a warning.</param>
/// <param name="Help">What it is, in a few words.</param>
internal sealed record Property(string Key, string Unit, Interval Valid, Interval Usual, string Help)
{
    public PropertyShape Shape { get; init; }

    public bool Optional { get; init; }
}

/// <summary>The numbers that properties take at one choice of the parameters.</summary>
internal sealed class PropertyValues(IReadOnlyDictionary<string, double[]> byKey)
{
    public double this[Property property, int axis = 0] => byKey[property.Key][axis];

    /// <summary>Of a property that has a value for each axis.</summary>
    public Numerics.Point3 Vector(Property property) => new(this[property, 0], this[property, 1], this[property, 2]);

    public bool Has(Property property) => byKey.ContainsKey(property.Key);
}
