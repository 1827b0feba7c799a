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

    /// <summary>Whether it may also be given along and across the bedding. It is then held as those two values.</summary>
    public bool MayBeBedded { get; init; }

    /// <summary>Whether its formulas may read the <see cref="StateVariable"/>s.</summary>
    public bool MayReadState { get; init; }

    /// <summary>If set, they may read only this one of them.</summary>
    public int? OnlyVariable { get; init; }
}

/// <summary>The numbers that properties take at one choice of the parameters, and at one place.</summary>
internal sealed class PropertyValues(IReadOnlyDictionary<string, double[]> byKey)
{
    /// <summary>By key, of the properties that read the state: one for each value, or null where that one does not.</summary>
    public IReadOnlyDictionary<string, StateFormula?[]> StateFormulas { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, StateFormula?[]>.Empty;

    /// <summary>The highest of the <see cref="StateVariable"/>s that any of those reads; −1 if there is none.</summary>
    public int LastStateVariable => StateFormulas.Count == 0
        ? -1
        : StateFormulas.Values.SelectMany(formulas => formulas).Max(formula => formula?.LastVariable ?? -1);

    public double this[Property property, int axis = 0] => byKey[property.Key][axis];

    /// <summary>Of a property that has a value for each axis.</summary>
    public Numerics.Point3 Vector(Property property) => new(this[property, 0], this[property, 1], this[property, 2]);

    public bool Has(Property property) => byKey.ContainsKey(property.Key);

    public bool IsBedded(Property property) => byKey[property.Key].Length == 2;

    /// <summary>Those along the axes; or along, along and across the bedding.</summary>
    public Numerics.Point3 Principal(Property property) => byKey[property.Key] switch
    {
        [var all] => new(all, all, all),
        [var along, var across] => new(along, along, across),
        _ => Vector(property),
    };

    /// <summary>Of the <see cref="Principal"/> values.</summary>
    public double Mean(Property property) => byKey[property.Key] is [var all] ? all : Principal(property).Dot(new(1, 1, 1)) / 3;

    /// <summary>The parts of a formula of the state that do not read the state.</summary>
    public ReadOnlySpan<double> ConstantsOf(StateFormula formula) => byKey[formula.Key];
}
