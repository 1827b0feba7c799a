using RomPetsc.Input;

namespace RomPetsc.Cases;

internal enum DistributionKind { Uniform, LogUniform, Normal, LogNormal }

/// <summary>
/// How likely a parameter's values are, within its range. For a log-normal, mean and deviation are those of ln(value).
/// </summary>
internal sealed record Distribution(DistributionKind Kind, double Mean = 0, double Deviation = 0);

/// <summary>A named input of the case. Without a range in the file, Low = High = Value.</summary>
internal sealed record Parameter(
    string Name, double Value, double Low, double High, bool LogScale, Distribution Distribution, Origin Origin)
{
    public bool Varies => High > Low;

    /// <summary>The value this far along the range, on the parameter's own scale; never outside the range.</summary>
    public double At(double fraction) => fraction >= 1
        ? High
        : Math.Clamp(LogScale ? Low * Math.Pow(High / Low, fraction) : Low + fraction * (High - Low), Low, High);

    /// <summary>The inverse of <see cref="At"/>.</summary>
    public double FractionOf(double value) =>
        !Varies ? 0 : LogScale ? Math.Log(value / Low) / Math.Log(High / Low) : (value - Low) / (High - Low);
}
