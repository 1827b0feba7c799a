using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics;

/// <summary>
/// The internal variables of <see cref="PoreFluid"/>, each less its initial value. A skeleton's own follow them.
/// </summary>
internal static class Variable
{
    public const int WaterDensity = 0, Porosity = 1, Enthalpy = 2, WaterMass = 3, Dilation = 4, Pressure = 5, Temperature = 6;
    public const int FirstOfSkeleton = 7;
}

/// <summary>The pores at the end of a step, and what they gained over it.</summary>
internal struct Pores<T>
    where T : unmanaged, IReal<T>
{
    public T Kelvin, Density, DensityChange, Porosity, Enthalpy, Mass, MassGain, HeatGain;

    // Over the step: Δε_v, Δp and ΔT. Then α_w at its end.
    public T DilationStep, PressureStep, TemperatureStep, WaterExpansion;
}

/// <summary>
/// Storage and flow of water and heat in one saturated rock: the equations of docs/equations.md, in their symbols.
/// </summary>
[SkipLocalsInit]
internal readonly struct PoreFluid
{
    private const double Atmosphere = 101325;

    private readonly Water water;
    private readonly Point3 gravity;
    private readonly double b, phi0, alphaS, bulkModulus, waterCompliance, grainCompliance, solidCapacity, specificVolume;
    private readonly double kx, ky, kz, lambdaX, lambdaY, lambdaZ;

    public PoreFluid(PropertyValues rock, Water water, Point3 gravity, double bulkModulus)
    {
        (this.water, this.gravity, this.bulkModulus) = (water, gravity, bulkModulus);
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
        (kx, ky, kz) = ByAxis(RockProperties.Permeability, 1 / water.Viscosity.A);
        (lambdaX, lambdaY, lambdaZ) = ByAxis(RockProperties.ThermalConductivity, 1);

        (double, double, double) ByAxis(Property property, double factor) =>
            (factor * rock[property, 0], factor * rock[property, 1], factor * rock[property, 2]);
    }

    public double BiotCoefficient => b;

    public double SolidExpansion => alphaS;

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

        LogarithmicExpansion expansion = water.Expansion;
        T alphaW = pores.WaterExpansion =
            expansion.A == 0 ? T.Of(expansion.B) : expansion.B + expansion.A * T.Log(-expansion.Offset + kelvin);
        T rhoChange = point.Old(Variable.WaterDensity), phiChange = point.Old(Variable.Porosity);
        phiChange += (phi0 - b + phiChange) * T.ExpMinusOne(3 * alphaS * dT - dEps - grainCompliance * dP);
        rhoChange += (water.Density + rhoChange) * T.ExpMinusOne(waterCompliance * dP - 3 * alphaW * dT);
        T rho = water.Density + rhoChange, phi = phi0 + phiChange;
        T mass = rho * (phi * dilation + phiChange) + phi0 * rhoChange;
        point.SetNew(Variable.WaterDensity, rhoChange);
        point.SetNew(Variable.Porosity, phiChange);
        point.SetNew(Variable.WaterMass, mass);
        (pores.Density, pores.DensityChange, pores.Porosity, pores.Mass) = (rho, rhoChange, phi, mass);
        pores.MassGain = mass - point.Old(Variable.WaterMass);
    }

    /// <summary>Updates h and gives ΔQ.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void StoreHeat<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T kelvin = pores.Kelvin, dP = pores.PressureStep, dT = pores.TemperatureStep;
        T alphaW = pores.WaterExpansion, phi = pores.Porosity;
        T enthalpyChange =
            point.Old(Variable.Enthalpy) + water.HeatCapacity * dT + (1 + -3 * alphaW * kelvin) * dP / pores.Density;
        point.SetNew(Variable.Enthalpy, enthalpyChange);
        pores.Enthalpy = specificVolume * (-Atmosphere + point.Initial(InitialRow.Pressure)) + enthalpyChange;

        T midpoint = kelvin - 0.5 * dT;
        T alphaWm = b * alphaS + phi * (-alphaS + alphaW);
        T capacity = solidCapacity
            + phi * (-solidCapacity + water.HeatCapacity * pores.Density) - 9 * bulkModulus * alphaS * alphaS * kelvin;
        pores.HeatGain = 3 * midpoint * (alphaS * bulkModulus * pores.DilationStep - alphaWm * dP) + capacity * dT;
    }

    /// <summary>−M = (ρ/μ) k (∇p − ρ g), in kg/(m² s).</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Backflow<T, TPoint>(ref TPoint point, in Pores<T> pores, out T x, out T y, out T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T mobility = water.Viscosity.B == 0 ? pores.Density : pores.Density * T.Exp(T.Of(-water.Viscosity.B) / pores.Kelvin);
        x = kx * mobility * DrivingForce(ref point, pores.DensityChange, 0, gravity.X);
        y = ky * mobility * DrivingForce(ref point, pores.DensityChange, 1, gravity.Y);
        z = kz * mobility * DrivingForce(ref point, pores.DensityChange, 2, gravity.Z);
    }

    /// <summary>Sets the fluxes of the water and energy balances over a step, and the weight of the water gained.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Balance<T, TPoint>(ref TPoint point, in Pores<T> pores, double dt)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Backflow(ref point, pores, out T x, out T y, out T z);
        T work = dt * (Gain(ref point, 0, gravity.X, x) + Gain(ref point, 1, gravity.Y, y) + Gain(ref point, 2, gravity.Z, z));
        point.SetFlux(Strain.P, pores.MassGain);
        point.SetFlux(Strain.T, pores.Enthalpy * pores.MassGain + pores.HeatGain + work);
        Transport(ref point, 0, dt * x, pores.Enthalpy, dt * lambdaX);
        Transport(ref point, 1, dt * y, pores.Enthalpy, dt * lambdaY);
        Transport(ref point, 2, dt * z, pores.Enthalpy, dt * lambdaZ);
        point.SetFlux(Strain.Ux, -gravity.X * pores.Mass);
        point.SetFlux(Strain.Uy, -gravity.Y * pores.Mass);
        point.SetFlux(Strain.Uz, -gravity.Z * pores.Mass);
    }

    /// <summary>
    /// Sets the energy fluxes to minus the water balance tested with h ξ. At the nodes where water crosses the
    /// boundary, this is the enthalpy that it carries across.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public void CarryEnthalpy<T, TPoint>(ref TPoint point, in Pores<T> pores, double dt)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Backflow(ref point, pores, out T x, out T y, out T z);
        for (int strain = 0; strain < Strain.T; strain++)
            point.SetFlux(strain, default);
        T carried = -dt * pores.Enthalpy;
        T advected = x * EnthalpySlope(ref point, pores, 0) + y * EnthalpySlope(ref point, pores, 1)
            + z * EnthalpySlope(ref point, pores, 2);
        point.SetFlux(Strain.T, -dt * advected - pores.Enthalpy * pores.MassGain);
        point.SetFlux(Strain.GradT, carried * x);
        point.SetFlux(Strain.GradT + 1, carried * y);
        point.SetFlux(Strain.GradT + 2, carried * z);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Transport<T, TPoint>(ref TPoint point, int axis, T backflow, T enthalpy, double conductance)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T gradient = point.Initial(InitialRow.GradTemperature + axis) + point.Change(Strain.GradT + axis);
        point.SetFlux(Strain.GradP + axis, backflow);
        point.SetFlux(Strain.GradT + axis, enthalpy * backflow + conductance * gradient);
    }

    /// <summary>
    /// A flow times g − c_w ∇T₀: the work of gravity, and advection of the initial temperature. h counts from T₀, and so lacks
    /// that.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Gain<T, TPoint>(ref TPoint point, int axis, double g, T flow)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        flow * (g + -water.HeatCapacity * point.Initial(InitialRow.GradTemperature + axis));

    /// <summary>∇h, with the present coefficients in place of those along the point's history.</summary>
    [MethodImpl(Lanes.Kernel)]
    private T EnthalpySlope<T, TPoint>(ref TPoint point, in Pores<T> pores, int axis)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        specificVolume * point.Initial(InitialRow.GradPressure + axis) + water.HeatCapacity * point.Change(Strain.GradT + axis)
        + (1 + -3 * pores.WaterExpansion * pores.Kelvin) * point.Change(Strain.GradP + axis) / pores.Density;

    [MethodImpl(AggressiveInlining)]
    private T DrivingForce<T, TPoint>(ref TPoint point, T densityChange, int axis, double g)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        -water.Density * g + point.Initial(InitialRow.GradPressure + axis)
            + (point.Change(Strain.GradP + axis) - g * densityChange);
}
