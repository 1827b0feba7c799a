using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>The state variables of <see cref="PoreStorage"/>, each less its initial value. A skeleton's own follow.</summary>
internal static class Variable
{
    public const int WaterDensity = 0, Porosity = 1, Enthalpy = 2, WaterMass = 3, Dilation = 4, Pressure = 5, Temperature = 6;
    public const int FirstOfSkeleton = 7;

    public static IReadOnlyList<string> Names { get; } =
        ["water_density", "porosity", "enthalpy", "water_mass", "volumetric_strain", "pressure", "temperature"];
}

/// <summary>The pores at the end of a stage, and what they gained over it.</summary>
internal struct Pores<T>
    where T : unmanaged, IReal<T>
{
    public T Kelvin, Density, DensityChange, Porosity, Enthalpy, Mass;

    // Over the stage: Δm, the enthalpy h Δm of that water, and ΔQ.
    public T MassGain, EnthalpyGain, HeatGain;

    // Over the stage: Δε_v, Δp, ΔT, Δρ and Δφ. Then α_w, where the stage takes its coefficients.
    public T DilationStep, PressureStep, TemperatureStep, DensityStep, PorosityStep, WaterExpansion;
}

/// <summary>How saturated rock stores water and heat: the equations of docs/equations.md, in their symbols.</summary>
[SkipLocalsInit]
internal readonly struct PoreStorage
{
    private const double Atmosphere = 101325;

    // Below about −0.57, m(ε_v) turns back and gives Newton's method a second root, which means nothing.
    private const double LeastDilation = -0.5;

    private readonly Water water;
    private readonly double b, phi0, alphaS, bulkModulus, waterCompliance, grainCompliance, solidCapacity, specificVolume;

    public PoreStorage(PropertyValues rock, Water water, double bulkModulus)
    {
        (this.water, this.bulkModulus) = (water, bulkModulus);
        b = rock[RockProperties.BiotCoefficient];
        phi0 = rock[RockProperties.Porosity];
        alphaS = rock[RockProperties.ThermalExpansion];
        waterCompliance = 1 / water.BulkModulus;
        specificVolume = 1 / water.Density;
        grainCompliance = rock.Has(RockProperties.GrainBulkModulus)
            ? 1 / rock[RockProperties.GrainBulkModulus]
            : (1 - b) / bulkModulus;
        solidCapacity =
            (rock[RockProperties.Density] - water.Density * phi0) / (1 - phi0) * rock[RockProperties.SolidHeatCapacity];
    }

    /// <summary>The water that the rock takes up for each Pa under a constant total stress, by volume.</summary>
    public double StorageAtConstantStress => phi0 * waterCompliance + (b - phi0) * grainCompliance + b * b / bulkModulus;

    /// <summary>That of grains and water together in the initial state, in J/(m³ K).</summary>
    public double CapacityOfConstituents => (1 - phi0) * solidCapacity + phi0 * water.Density * water.HeatCapacity;

    /// <summary>9 T K α_s², by which C falls short of that.</summary>
    public double CapacityOfExpansion(double kelvin) => 9 * kelvin * bulkModulus * alphaS * alphaS;

    /// <summary>
    /// Updates ρ, φ and m. Working with departures keeps a state at rest exactly at rest, and small changes accurate.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void StoreWater<T, TPoint>(ref TPoint point, out Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Unsafe.SkipInit(out pores);
        T dilation = point.Change(Strain.Exx) + point.Change(Strain.Eyy) + point.Change(Strain.Ezz);
        T p = point.Change(Strain.P), warming = point.Change(Strain.T);
        T dEps = dilation - point.Old(Variable.Dilation), dP = p - point.Old(Variable.Pressure);
        T dT = warming - point.Old(Variable.Temperature), kelvin = point.Initial(InitialRow.Temperature) + warming;
        point.SetNew(Variable.Dilation, dilation);
        point.SetNew(Variable.Pressure, p);
        point.SetNew(Variable.Temperature, warming);
        (pores.DilationStep, pores.PressureStep, pores.TemperatureStep, pores.Kelvin) = (dEps, dP, dT, kelvin);

        T alphaW = pores.WaterExpansion = water.ExpansionAt(kelvin - point.Lag * dT);
        T rhoChange = point.Old(Variable.WaterDensity), phiChange = point.Old(Variable.Porosity);
        phiChange += pores.PorosityStep = (phi0 - b + phiChange) * T.ExpMinusOne(3 * alphaS * dT - dEps - grainCompliance * dP);
        rhoChange += pores.DensityStep = (water.Density + rhoChange) * T.ExpMinusOne(waterCompliance * dP - 3 * alphaW * dT);
        T rho = water.Density + rhoChange, phi = phi0 + phiChange;
        T mass = rho * (phi * dilation + phiChange) + phi0 * rhoChange;
        point.SetNew(Variable.WaterDensity, rhoChange);
        point.SetNew(Variable.Porosity, phiChange);
        point.SetNew(Variable.WaterMass, mass);
        (pores.Density, pores.DensityChange, pores.Porosity, pores.Mass) = (rho, rhoChange, phi, mass);
        pores.MassGain = Failure.UnlessAbove(dilation, LeastDilation, mass - point.Old(Variable.WaterMass));
    }

    /// <summary>Updates h, and gives h Δm and ΔQ.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void StoreHeat<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        double lag = point.Lag;
        T dP = pores.PressureStep, dT = pores.TemperatureStep, alphaW = pores.WaterExpansion;
        T kelvin = pores.Kelvin - lag * dT, rho = pores.Density - lag * pores.DensityStep;
        T phi = pores.Porosity - lag * pores.PorosityStep;
        T enthalpyStep = water.HeatCapacity * dT + (1 + -3 * alphaW * kelvin) * dP / rho;
        T enthalpyChange = point.Old(Variable.Enthalpy) + enthalpyStep;
        point.SetNew(Variable.Enthalpy, enthalpyChange);
        pores.Enthalpy = specificVolume * (-Atmosphere + point.Initial(InitialRow.Pressure)) + enthalpyChange;
        pores.EnthalpyGain = (pores.Enthalpy - lag * enthalpyStep) * pores.MassGain;

        T midpoint = pores.Kelvin - 0.5 * dT;
        T alphaWm = b * alphaS + phi * (-alphaS + alphaW);
        T capacity =
            solidCapacity + phi * (-solidCapacity + water.HeatCapacity * rho) - 9 * bulkModulus * alphaS * alphaS * kelvin;
        T heat = 3 * midpoint * (alphaS * bulkModulus * pores.DilationStep - alphaWm * dP) + capacity * dT;
        pores.HeatGain = Failure.UnlessAbove(pores.Kelvin, 0, Failure.UnlessAbove(capacity, 0, heat));
    }

    /// <summary>A component of ∇h, with the present coefficients in place of those along the point's history.</summary>
    [MethodImpl(Lanes.Kernel)]
    public T EnthalpyGradient<T, TPoint>(ref TPoint point, in Pores<T> pores, int axis)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        specificVolume * point.Initial(InitialRow.GradPressure + axis) + water.HeatCapacity * point.Change(Strain.GradT + axis)
        + (1 + -3 * water.ExpansionAt(pores.Kelvin) * pores.Kelvin) * point.Change(Strain.GradP + axis) / pores.Density;
}
