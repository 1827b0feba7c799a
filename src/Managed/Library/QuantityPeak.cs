namespace RomPetsc;

/// <summary>The extreme of a quantity of interest over a run.</summary>
public sealed class QuantityPeak
{
    internal QuantityPeak(double value, double time, double error) => (Value, Time, Error) = (value, time, error);

    /// <summary>In SI units.</summary>
    public double Value { get; }

    /// <summary>When it was first reached, in seconds.</summary>
    public double Time { get; }

    /// <summary>A prediction's estimate of how far the value is from a full solve's, in its unit. NaN for a full solve.</summary>
    public double Error { get; }
}
