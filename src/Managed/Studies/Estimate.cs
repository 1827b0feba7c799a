namespace RomPetsc.Studies;

/// <summary>A value with its 95 % confidence interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The half-width of that interval, in standard errors.</summary>
    public const double Coverage = 1.959963984540054;

    public static Estimate Around(double value, double standardError) =>
        new(value, value - Coverage * standardError, value + Coverage * standardError);
}
