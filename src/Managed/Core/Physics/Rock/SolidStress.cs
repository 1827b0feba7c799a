using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The mechanics that porous rock and a dry solid share. It also gives formulas the state that they read.</summary>
[SkipLocalsInit]
internal readonly struct SolidStress<TSkeleton>(TSkeleton skeleton, Coefficients coefficients)
    where TSkeleton : struct, ISkeleton
{
    private readonly TSkeleton skeleton = skeleton;
    private readonly Coefficient biot = coefficients.Add(RockProperties.BiotCoefficient);
    private readonly bool isBedded = coefficients.Typical.IsBedded(RockProperties.ThermalExpansion);
    private readonly int lastRead = coefficients.Typical.LastStateVariable;
    private readonly bool yields = TSkeleton.Declaration.Yields;

    // One where the skeleton softens, and otherwise zero.
    private readonly Coefficient softens =
        TSkeleton.Declaration.Yields ? coefficients.Add(rock => TSkeleton.Softens(rock) ? 1 : 0) : default;

    // One value, or the six of a tensor.
    private readonly Coefficient expansion = coefficients.Typical.IsBedded(RockProperties.ThermalExpansion)
        ? coefficients.Add(6, FillExpansion)
        : coefficients.Add(RockProperties.ThermalExpansion);

    /// <summary>Sets the fluxes that do work on the strains.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point, in SkeletonLoad<T> load, ref RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        NoteStrain<T, TPoint>(ref point);
        if (point.SkipsStress)
        {
            Follow(ref point, load, ref state);
            return;
        }
        T plasticStrain = StressChange(ref point, load, ref state, out Symmetric<T> stress);
        if (yields)
            point.SetGauge(Gauge.Softening, point[softens] * plasticStrain);
        point.SetFlux(Strain.Exx, stress.Xx);
        point.SetFlux(Strain.Eyy, stress.Yy);
        point.SetFlux(Strain.Ezz, stress.Zz);
        point.SetFlux(Strain.Gxy, stress.Xy);
        point.SetFlux(Strain.Gyz, stress.Yz);
        point.SetFlux(Strain.Gxz, stress.Xz);
    }

    /// <summary>For a term that needs only the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow<T, TPoint>(ref TPoint point, in SkeletonLoad<T> load, ref RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (lastRead >= 0)
            StressChange(ref point, load, ref state, out _);
    }

    /// <summary>Sets the outputs of displacement, temperature, strain and stress, and the skeleton's own.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point, in SkeletonLoad<T> load, ref RockState<T> state)
        where T : unmanaged, IPack<T>
    {
        NoteStrain<T, ValuePoint<T>>(ref point);
        point.SetOutput(PointOutputs.Displacement, point.Change(Strain.Ux));
        point.SetOutput(PointOutputs.Displacement + 1, point.Change(Strain.Uy));
        point.SetOutput(PointOutputs.Displacement + 2, point.Change(Strain.Uz));
        point.SetOutput(PointOutputs.Temperature, load.Kelvin);
        point.SetOutput(PointOutputs.VolumetricStrain, Dilation<T, ValuePoint<T>>(ref point));
        ReportStress(ref point, load, ref state);
        skeleton.Report(ref point);
    }

    /// <summary>Every term that follows a skeleton must, since an initial stress in equilibrium is found from this.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void ReportStress<T>(ref ValuePoint<T> point, in SkeletonLoad<T> load, ref RockState<T> state)
        where T : unmanaged, IPack<T>
    {
        StressChange(ref point, load, ref state, out Symmetric<T> stress);
        T ofPores = point[biot] * (load.InitialPoreStress + load.PoreStress);
        for (int part = 0; part < 6; part++)
        {
            T total = point.Initial(InitialRow.Stress + part) + stress[part];
            point.SetOutput(PointOutputs.TotalStress + part, total);
            point.SetOutput(PointOutputs.EffectiveStress + part, part < 3 ? total + ofPores : total);
        }
    }

    /// <summary>With the bedding's normal n: a I + (a' − a) n n.</summary>
    private static void FillExpansion(PropertyValues rock, Span<double> tensor)
    {
        var (along, _, across) = rock.Principal(RockProperties.ThermalExpansion);
        var (x, y, z) = rock.Vector(RockProperties.BeddingNormal).Normalised();
        ReadOnlySpan<double> products = [x * x, y * y, z * z, x * y, y * z, x * z];
        for (int part = 0; part < 6; part++)
            tensor[part] = (part < 3 ? along : 0) + (across - along) * products[part];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dilation<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        point.Change(Strain.Exx) + point.Change(Strain.Eyy) + point.Change(Strain.Ezz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void NoteStrain<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T xx = point.Change(Strain.Exx), yy = point.Change(Strain.Eyy), zz = point.Change(Strain.Ezz);
        T xy = point.Change(Strain.Gxy), yz = point.Change(Strain.Gyz), xz = point.Change(Strain.Gxz);
        point.SetGauge(Gauge.SquaredStrain, xx * xx + yy * yy + zz * zz + 0.5 * (xy * xy + yz * yz + xz * xz));
    }

    /// <summary>σ − σ₀: the skeleton's answer to the mechanical strain, less b (π − π₀). Gives κ.</summary>
    [MethodImpl(Lanes.Kernel)]
    private T StressChange<T, TPoint>(
        ref TPoint point, in SkeletonLoad<T> load, ref RockState<T> state, out Symmetric<T> stress)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        (stress.Xx, stress.Yy, stress.Zz) = (point.Change(Strain.Exx), point.Change(Strain.Eyy), point.Change(Strain.Ezz));
        (stress.Xy, stress.Yz) = (0.5 * point.Change(Strain.Gxy), 0.5 * point.Change(Strain.Gyz));
        stress.Xz = 0.5 * point.Change(Strain.Gxz);
        T cooling = -1 * point.Change(Strain.T);
        stress.AddIsotropic((isBedded ? default : point[expansion] * cooling) - load.Swelling);
        for (int part = 0; isBedded && part < 6; part++)
            stress[part] += point[expansion + part] * cooling;
        T plasticStrain = skeleton.StrainToStress(ref stress, load, ref point);
        stress.AddIsotropic(-1 * point[biot] * load.PoreStress);
        if (lastRead < 0)
            return plasticStrain;
        state[StateVariable.PlasticStrain] = plasticStrain;
        Describe(ref point, load, stress, ref state);
        return plasticStrain;
    }

    /// <summary>Sets the rest of the state but for that of the pores, as far as it is read.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Describe<T, TPoint>(
        ref TPoint point, in SkeletonLoad<T> load, in Symmetric<T> stressChange, ref RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        state[StateVariable.Temperature] = load.Kelvin;
        state[StateVariable.Pressure] = point.Initial(InitialRow.Pressure) + point.Change(Strain.P);
        state[StateVariable.VolumetricStrain] = Dilation<T, TPoint>(ref point);
        if (lastRead < StateVariable.MeanEffectiveStress)
            return;
        T ofPores = point[biot] * (load.InitialPoreStress + load.PoreStress);
        Symmetric<T> total = stressChange;
        for (int part = 0; part < 6; part++)
            total[part] += point.Initial(InitialRow.Stress + part);
        state[StateVariable.MeanEffectiveStress] = 1.0 / 3 * total.Trace + ofPores;
        state[StateVariable.VonMisesStress] = total.VonMises();
        if (lastRead < StateVariable.TotalStress)
            return;
        Unsafe.SkipInit(out PrincipalAxes<T> axes);
        axes.Find(total);
        ReadOnlySpan<T> values = [axes.Max, axes.Mid, axes.Min];
        for (int k = 0; k < 3; k++)
            (state[StateVariable.TotalStress + k], state[StateVariable.EffectiveStress + k]) = (values[k], values[k] + ofPores);
    }
}
