using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Laws;

/// <summary>A number that a law reads from its point, as <c>point[coefficient]</c>. Those added together follow it.</summary>
internal readonly record struct Coefficient(int Row)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Coefficient operator +(Coefficient first, int later) => new(first.Row + later);
}

/// <summary>
/// The numbers that a law derives from a material's properties, each with its recipe. They are worked out once for a uniform
/// material, and at each point for one that varies, so that a law is written alike for both.
/// </summary>
/// <param name="typical">The properties at any one place. Which keys there are, and their forms, is the same everywhere.</param>
internal sealed class Coefficients(PropertyValues typical)
{
    private readonly List<(int Row, int Count, Action<PropertyValues, Span<double>> Recipe)> recipes = [];

    public PropertyValues Typical => typical;

    public int Count { get; private set; }

    /// <summary>Set by any part of a law that would lose too many digits, or leave the range, in single precision.</summary>
    public bool NeedsDoubles { get; private set; }

    public void RequireDoubles() => NeedsDoubles = true;

    public Coefficient Add(Property property) => Add(1, (rock, values) => values[0] = rock[property]);

    public Coefficient Add(Func<PropertyValues, double> recipe) => Add(1, (rock, values) => values[0] = recipe(rock));

    /// <summary>Its three components.</summary>
    public Coefficient AddVector(Func<PropertyValues, Point3> recipe) =>
        Add(3, (rock, values) => (values[0], values[1], values[2]) = recipe(rock));

    /// <summary>Several that are worked out together.</summary>
    public Coefficient Add(int count, Action<PropertyValues, Span<double>> recipe)
    {
        recipes.Add((Count, count, recipe));
        Count += count;
        return new(Count - count);
    }

    /// <summary>A row for each coefficient, with its typical value in every lane of one tile.</summary>
    public Matrix Uniform()
    {
        var table = new Matrix(Count, Lanes.Tile);
        Span<double> values = stackalloc double[Count];
        Evaluate(typical, values);
        for (int row = 0; row < Count; row++)
            table[row].Fill(values[row]);
        return table;
    }

    /// <summary>A row for each coefficient, and a column for each point.</summary>
    public Matrix AtPoints(int points, Func<int, PropertyValues> propertiesAt)
    {
        var table = new Matrix(Count, points);
        Span<double> values = stackalloc double[Count];
        for (int point = 0; point < points; point++)
        {
            Evaluate(propertiesAt(point), values);
            for (int row = 0; row < Count; row++)
                table[row, point] = values[row];
        }
        return table;
    }

    private void Evaluate(PropertyValues rock, Span<double> values)
    {
        foreach (var (row, count, recipe) in recipes)
            recipe(rock, values.Slice(row, count));
    }
}
