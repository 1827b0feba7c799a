using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>The state variables of all porous rock, each less its initial value. A skeleton's own follow.</summary>
internal static class Variable
{
    public const int WaterDensity = 0, Porosity = 1, Enthalpy = 2, WaterMass = 3, Dilation = 4, Pressure = 5, Temperature = 6;
    public const int FirstOfSkeleton = 7;

    public static IReadOnlyList<string> Names { get; } =
        ["water_density", "porosity", "enthalpy", "water_mass", "volumetric_strain", "pressure", "temperature"];
}

/// <summary>How rock stores water and heat: the equations of docs/method/equations.md, in their symbols.</summary>
[SkipLocalsInit]
internal readonly struct PoreStorage<TPores>
    where TPores : struct, IPores
{
    // Below about −0.57, m(ε_v) turns back and gives Newton's method a second root, which means nothing.
    private const double LeastDilation = -0.5;

    private readonly PoreWater water;
    private readonly TPores filling;
    private readonly StateProperty solidHeatCapacity;
    private readonly Coefficient biot, porosity, expansion, bulkModulus, grainCompliance, solidDensity;

    public PoreStorage(
        Coefficients coefficients, PoreWater water, TPores filling, Func<PropertyValues, PoreConstants> constantsOf)
    {
        (this.water, this.filling) = (water, filling);
        solidHeatCapacity = new(coefficients, RockProperties.SolidHeatCapacity);
        biot = coefficients.Add(6, (rock, values) =>
            (values[0], values[1], values[2], values[3], values[4], values[5], _) = constantsOf(rock));
        (porosity, expansion, bulkModulus, grainCompliance, solidDensity) = (biot + 1, biot + 2, biot + 3, biot + 4, biot + 5);
    }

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
        (pores.DilationStep, pores.PressureStep, pores.TemperatureStep) = (dEps, dP, dT);
        (pores.Pressure, pores.Load.Kelvin) = (point.Initial(InitialRow.Pressure) + p, kelvin);

        water.Update(ref point, ref pores);
        pores.DensityChange = point.Old(Variable.WaterDensity) + pores.DensityStep;
        pores.Density = point[water.InitialDensity] + pores.DensityChange;
        filling.Fill(ref point, ref pores);
        T phi0 = point[porosity], phiChange = point.Old(Variable.Porosity);
        phiChange += pores.PorosityStep = (phi0 - point[biot] + phiChange)
            * T.ExpMinusOne(3 * point[expansion] * dT - dEps - point[grainCompliance] * pores.PoreStressStep);
        T phi = phi0 + phiChange, mass = pores.Content * (phi * dilation + phiChange) + phi0 * pores.ContentChange;
        point.SetNew(Variable.WaterDensity, pores.DensityChange);
        point.SetNew(Variable.Porosity, phiChange);
        point.SetNew(Variable.WaterMass, mass);
        (pores.Porosity, pores.Mass) = (phi, mass);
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
        T kelvin = pores.Load.Kelvin - lag * dT, rho = pores.Density - lag * pores.DensityStep;
        T phi = pores.Porosity - lag * pores.PorosityStep;
        T enthalpyStep = pores.WaterHeatCapacity * dT + (1 + -3 * alphaW * kelvin) * dP / rho;
        T enthalpyChange = point.Old(Variable.Enthalpy) + enthalpyStep;
        point.SetNew(Variable.Enthalpy, enthalpyChange);
        pores.Enthalpy = point[water.InitialVolume] * (-Water.Atmosphere + point.Initial(InitialRow.Pressure)) + enthalpyChange;
        pores.EnthalpyGain = (pores.Enthalpy - lag * enthalpyStep) * pores.MassGain;

        T midpoint = pores.Load.Kelvin - 0.5 * dT;
        T alphaS = point[expansion], thermalStress = alphaS * point[bulkModulus];
        T solid = point[solidDensity] * solidHeatCapacity.At(ref point, kelvin);
        T content = pores.Content - lag * pores.ContentStep;
        T alphaWm = point[biot] * alphaS + phi * (alphaW - alphaS);
        T capacity = solid + phi * (pores.WaterHeatCapacity * content - solid) - 9 * thermalStress * alphaS * kelvin;
        T heat = 3 * midpoint * (thermalStress * pores.DilationStep - alphaWm * pores.WettedPressureStep) + capacity * dT;
        pores.HeatGain = Failure.UnlessAbove(pores.Load.Kelvin, 0, Failure.UnlessAbove(capacity, 0, heat));
        filling.AddLatentHeat(ref point, ref pores);
    }

    /// <summary>v·∇h, with the present coefficients in place of those along the point's history.</summary>
    [MethodImpl(Lanes.Kernel)]
    public T EnthalpyAlong<T, TPoint>(ref TPoint point, in Pores<T> pores, ReadOnlySpan<T> v)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        water.AtEnd(ref point, pores, out T alphaW, out T heatCapacity);
        T byPressure = (1 + -3 * alphaW * pores.Load.Kelvin) / pores.Density, sum = default;
        for (int axis = 0; axis < 3; axis++)
        {
            sum += v[axis] * (point[water.InitialVolume] * point.Initial(InitialRow.GradPressure + axis)
                + (heatCapacity - point[water.InitialHeatCapacity]) * point.Initial(InitialRow.GradTemperature + axis)
                + heatCapacity * point.Change(Strain.GradT + axis) + byPressure * point.Change(Strain.GradP + axis));
        }
        return sum;
    }
}
