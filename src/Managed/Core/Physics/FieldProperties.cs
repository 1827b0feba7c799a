namespace RomPetsc.Physics;

/// <summary>What values the fields may be given, in an initial state, on a boundary or beyond it.</summary>
internal static class FieldProperties
{
    /// <summary>For the largest size that a pressure or a stress takes: less than this was probably meant in MPa.</summary>
    public static readonly Interval Pascals = Interval.Closed(100, 1e11);

    public static readonly Property Temperature =
        new("temperature", "K", Interval.Positive, Interval.Closed(230, 1500), "absolute temperature");

    public static readonly Property Pressure = new("pressure", "Pa", Interval.Any, Pascals, "pore pressure");
}
