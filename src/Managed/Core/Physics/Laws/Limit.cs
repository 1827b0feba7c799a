namespace RomPetsc.Physics.Laws;

/// <summary>What a material notes at each point for the checks of a run. No equation reads them.</summary>
internal static class Gauge
{
    /// <summary>Of the pore water, in K and Pa.</summary>
    public const int Temperature = 0, Pressure = 1;
    public const int Porosity = 2;

    /// <summary>ε : ε, and the square of the cell's Péclet number.</summary>
    public const int SquaredStrain = 3, SquaredPeclet = 4;

    /// <summary>The energy that leaves other than by a flux, in W/m³.</summary>
    public const int EnergySink = 5;

    /// <summary>The plastic strain of a rock that softens, and otherwise zero.</summary>
    public const int Softening = 6;
    public const int Count = 7;
}

/// <summary>One end of the range in which a law holds. Beyond it a run goes on, with a warning.</summary>
/// <param name="Name">What happens there, as a clause.</param>
/// <param name="Gauge">The one that is bounded.</param>
/// <param name="Bound">The last value within the range.</param>
/// <param name="IsUpper">Whether values above the bound are beyond it.</param>
/// <param name="Reading">Words a value of the gauge, given the pressure at that place.</param>
/// <param name="Advice">What it means for the result, and what to try.</param>
internal sealed record Limit(
    string Name, int Gauge, double Bound, bool IsUpper, Func<double, double, FormattableString> Reading, string Advice)
{
    /// <summary>For an upper bound that rises with the pressure. It is never below <see cref="Bound"/>.</summary>
    public Func<double, double>? BoundAtPressure { get; init; }

    /// <summary>Positive beyond the bound.</summary>
    public double Excess(double value, double pressure) =>
        !IsUpper ? Bound - value : value - (value > Bound && BoundAtPressure is { } bound ? bound(pressure) : Bound);
}
