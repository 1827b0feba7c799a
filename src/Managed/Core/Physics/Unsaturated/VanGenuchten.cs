namespace RomPetsc.Physics.Unsaturated;

/// <summary>Van Genuchten's retention curve (1980), with Mualem's relative permeability.</summary>
internal static class VanGenuchten
{
    private const string Effective = "((saturation - residual_saturation) / (1 - residual_saturation))";

    // With x = s/P and m = 1 − 1/n, Mualem's (1 − Sₑ^(1/m))^m is x^(n − 1) Sₑ. For n < 2 that has an infinite slope at full
    // saturation, around which Newton's method cycles. The divisor takes the slope away below a thousandth of P.
    private const string Drained =
        $"(suction / entry_pressure)^(n - 1) * {Effective} / (1 + (1e-3 * entry_pressure / suction)^2)";

    public static RetentionLaw Law { get; } = new(
        "van_genuchten",
        [
            new("entry_pressure", "Pa", Interval.Positive, Interval.Closed(100, 1e9), "the suction that scales the curve"),
            new("n", "", new(1, double.PositiveInfinity), Interval.Closed(1, 12), "the exponent, which is 1/(1 − m)"),
            new("residual_saturation", "", new(0, 1, IncludesLow: true), Interval.Any, "that which no suction removes")
            { Optional = true },
        ],
        "residual_saturation + (1 - residual_saturation) * (1 + (suction / entry_pressure)^n)^(1 / n - 1)",
        ("mualem", $"sqrt({Effective}) * (1 - {Drained})^2"));
}
