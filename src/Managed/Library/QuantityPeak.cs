namespace RomPetsc;

/// <summary>The extreme of a quantity of interest over a run.</summary>
public sealed class QuantityPeak
{
    internal QuantityPeak(double value, double time) => (Value, Time) = (value, time);

    /// <summary>In SI units.</summary>
    public double Value { get; }

    /// <summary>When it was first reached, in seconds.</summary>
    public double Time { get; }
}
