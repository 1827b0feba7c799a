namespace RomPetsc.Physics.Unsaturated;

/// <summary>What a rock that can desaturate has beside the properties of all rock.</summary>
internal static class UnsaturatedProperties
{
    public static readonly Interval Fraction = new(0, 1, IncludesHigh: true);

    public static readonly Property Retention =
        new("retention", "", Fraction, Interval.Any, "the saturation, as a law or as a formula of suction")
        { MayReadState = true, OnlyVariable = StateVariable.Suction };

    public static readonly Property RelativePermeability =
        new("relative_permeability", "", Interval.NotNegative, Interval.Any, "a formula, such as \"saturation^3\"")
        { MayReadState = true };

    /// <summary>Held as the number of a <see cref="PoreStressForm"/>.</summary>
    public static readonly Property EffectiveStress =
        new("effective_stress", "", Interval.Any, Interval.Any, "what the pores carry of the stress") { Optional = true };

    public static readonly Property VapourDiffusivity =
        new("vapour_diffusivity", "m²/s", Interval.NotNegative, Interval.Closed(0, 1e-3), "of vapour in the air of the pores")
        { MayReadState = true, Optional = true };

    /// <summary>Held as 1 or 0.</summary>
    public static readonly Property LatentHeat =
        new("latent_heat", "", Interval.Any, Interval.Any, "whether vapour carries it") { Optional = true };

    public static readonly Property SwellingPressure =
        new("swelling_pressure", "Pa", Interval.NotNegative, Interval.Closed(1e3, 1e9), "gained when confined and saturated")
        { Optional = true };

    public static readonly Property Saturation = new("saturation", "", Fraction, Interval.Any, "a fraction of the pores' volume");

    public static readonly Property RelativeHumidity =
        new("relative_humidity", "", Fraction, Interval.Any, "of the air at the wall, as a fraction");

    /// <summary>The keys of a material.</summary>
    public static IReadOnlyList<Property> All { get; } =
        [Retention, RelativePermeability, EffectiveStress, VapourDiffusivity, LatentHeat, SwellingPressure];
}
