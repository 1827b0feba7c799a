using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The balances of momentum, water and energy in saturated rock, put together from its parts.</summary>
[SkipLocalsInit]
internal readonly struct SaturatedRock<TSkeleton>(TSkeleton skeleton, PropertyValues rock, Surroundings surroundings)
    : IMaterialLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly TSkeleton skeleton = skeleton;
    private readonly PoreStorage storage = new(rock, surroundings.Water, skeleton.BulkModulus);
    private readonly DarcyFlow flow = new(rock, surroundings);
    private readonly Conduction conduction = new(rock);
    private readonly Point3 gravity = surroundings.Gravity;
    private readonly double waterHeatCapacity = surroundings.Water.HeatCapacity;

    public static LawDeclaration Declaration { get; } = TSkeleton.Declaration with
    {
        Fields = [Field.Displacement, Field.Pressure, Field.Temperature],
        State = [.. Variable.Names, .. TSkeleton.Declaration.State],
    };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        storage.StoreWater(ref point, out Pores<T> pores);
        storage.StoreHeat(ref point, ref pores);
        point.SetGain(Gain.Water, pores.MassGain);
        point.SetGain(Gain.Energy, pores.EnthalpyGain + pores.HeatGain);
        Transport(ref point, pores);
        Equilibrate(ref point, pores);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        storage.StoreWater(ref point, out Pores<T> pores);
        storage.StoreHeat(ref point, ref pores);
        flow.MinusMassFlux(ref point, pores, out T x, out T y, out T z);
        StressChange(ref point, pores.Kelvin, out Symmetric<T> stress);
        T pressure = point.Initial(InitialRow.Pressure) + point.Change(Strain.P), perMass = T.Of(-1) / pores.Density;
        point.SetOutput(PointOutputs.Displacement, point.Change(Strain.Ux));
        point.SetOutput(PointOutputs.Displacement + 1, point.Change(Strain.Uy));
        point.SetOutput(PointOutputs.Displacement + 2, point.Change(Strain.Uz));
        point.SetOutput(PointOutputs.Pressure, pressure);
        point.SetOutput(PointOutputs.Temperature, pores.Kelvin);
        point.SetOutput(PointOutputs.Porosity, pores.Porosity);
        point.SetOutput(PointOutputs.DarcyFlux, perMass * x);
        point.SetOutput(PointOutputs.DarcyFlux + 1, perMass * y);
        point.SetOutput(PointOutputs.DarcyFlux + 2, perMass * z);
        for (int part = 0; part < 6; part++)
        {
            T total = point.Initial(InitialRow.Stress + part) + stress[part];
            point.SetOutput(PointOutputs.TotalStress + part, total);
            point.SetOutput(PointOutputs.EffectiveStress + part, part < 3 ? total + storage.BiotCoefficient * pressure : total);
        }
        skeleton.Report(ref point);
    }

    /// <summary>The fluxes of water and energy.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Transport<T, TPoint>(ref TPoint point, in Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        flow.MinusMassFlux(ref point, pores, out T x, out T y, out T z);
        conduction.MinusHeatFlux(ref point, out T heatX, out T heatY, out T heatZ);
        point.SetFlux(Strain.P, default);
        point.SetFlux(Strain.GradP, x);
        point.SetFlux(Strain.GradP + 1, y);
        point.SetFlux(Strain.GradP + 2, z);
        point.SetFlux(
            Strain.T, Work(ref point, 0, gravity.X, x) + Work(ref point, 1, gravity.Y, y) + Work(ref point, 2, gravity.Z, z));
        point.SetFlux(Strain.GradT, pores.Enthalpy * x + heatX);
        point.SetFlux(Strain.GradT + 1, pores.Enthalpy * y + heatY);
        point.SetFlux(Strain.GradT + 2, pores.Enthalpy * z + heatZ);
    }

    /// <summary>The stress, and the weight of the water gained.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Equilibrate<T, TPoint>(ref TPoint point, in Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        StressChange(ref point, pores.Kelvin, out Symmetric<T> stress);
        point.SetFlux(Strain.Exx, stress.Xx);
        point.SetFlux(Strain.Eyy, stress.Yy);
        point.SetFlux(Strain.Ezz, stress.Zz);
        point.SetFlux(Strain.Gxy, stress.Xy);
        point.SetFlux(Strain.Gyz, stress.Yz);
        point.SetFlux(Strain.Gxz, stress.Xz);
        point.SetFlux(Strain.Ux, -gravity.X * pores.Mass);
        point.SetFlux(Strain.Uy, -gravity.Y * pores.Mass);
        point.SetFlux(Strain.Uz, -gravity.Z * pores.Mass);
    }

    /// <summary>σ − σ₀: the skeleton's answer to the strain that is not thermal, less b (p − p₀).</summary>
    [MethodImpl(Lanes.Kernel)]
    private void StressChange<T, TPoint>(ref TPoint point, T kelvin, out Symmetric<T> stress)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T thermal = storage.SolidExpansion * point.Change(Strain.T);
        stress.Xx = point.Change(Strain.Exx) - thermal;
        stress.Yy = point.Change(Strain.Eyy) - thermal;
        stress.Zz = point.Change(Strain.Ezz) - thermal;
        stress.Xy = 0.5 * point.Change(Strain.Gxy);
        stress.Yz = 0.5 * point.Change(Strain.Gyz);
        stress.Xz = 0.5 * point.Change(Strain.Gxz);
        skeleton.StrainToStress(ref stress, kelvin, ref point);
        stress.AddIsotropic(-storage.BiotCoefficient * point.Change(Strain.P));
    }

    /// <summary>
    /// A component of −M·(g − c_w ∇T₀): the work of gravity, and the advection of the initial temperature, which h lacks
    /// because it counts from T₀.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Work<T, TPoint>(ref TPoint point, int axis, double g, T minusMassFlux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        minusMassFlux * (g + -waterHeatCapacity * point.Initial(InitialRow.GradTemperature + axis));
}
