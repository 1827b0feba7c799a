using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>What fills the pores of a rock: how much water they hold, what they carry, and how they let it through.</summary>
internal interface IPores
{
    /// <summary>Its state variables follow those of the skeleton. It is linear elastic if its stress is linear in p.</summary>
    static abstract LawDeclaration Declaration { get; }

    /// <summary>
    /// From the pressure, the temperature and the water's density, sets the saturation, the content and the load.
    /// </summary>
    void Fill<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;

    /// <summary>Adds the latent heat that the pores have gained over the stage.</summary>
    void AddLatentHeat<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;

    /// <summary>Multiplies a flux of liquid by the relative permeability.</summary>
    void Impede<T, TPoint>(ref TPoint point, in RockState<T> state, ref Flux<T> liquid)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;

    /// <summary>Adds minus the flux of vapour to minus that of water, and likewise its latent heat to the heat.</summary>
    void AddVapour<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, ref Flux<T> water, ref Flux<T> heat)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;
}

/// <summary>The components of a flux of water or heat.</summary>
internal struct Flux<T>
    where T : unmanaged, IReal<T>
{
    public T X, Y, Z;
}

/// <summary>What a skeleton bears beside its strain. The pores carry b π of the stress, where π is in Pa.</summary>
internal struct SkeletonLoad<T>
    where T : unmanaged, IReal<T>
{
    public T Kelvin;

    // π at t = 0, and its change since.
    public T InitialPoreStress, PoreStress;

    // The free strain of swelling along each axis.
    public T Swelling;
}

/// <summary>The pores at the end of a stage, and what they gained over it.</summary>
internal struct Pores<T>
    where T : unmanaged, IReal<T>
{
    public SkeletonLoad<T> Load;
    public T Pressure, Saturation, Density, DensityChange, Porosity, Enthalpy, Mass;

    // The water in a unit of pore volume, its change since t = 0, and the part of it that is vapour, in kg/m³.
    public T Content, ContentChange, Vapour;

    // Over the stage: Δm, the enthalpy h Δm of that water, and ΔQ.
    public T MassGain, EnthalpyGain, HeatGain;

    // Over the stage: Δε_v, Δp, ΔT, Δρ and Δφ. Then α_w and c_w, where the stage takes its coefficients.
    public T DilationStep, PressureStep, TemperatureStep, DensityStep, PorosityStep, WaterExpansion, WaterHeatCapacity;

    // Over the stage: Δπ, the integral of S dp, and the change of the content.
    public T PoreStressStep, WettedPressureStep, ContentStep;
}
