using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The mechanics that saturated rock and a dry solid share.</summary>
[SkipLocalsInit]
internal readonly struct SolidStress<TSkeleton>(TSkeleton skeleton, PropertyValues rock)
    where TSkeleton : struct, ISkeleton
{
    private readonly TSkeleton skeleton = skeleton;
    private readonly double expansion = rock[RockProperties.ThermalExpansion], biot = rock[RockProperties.BiotCoefficient];

    /// <summary>Sets the fluxes that do work on the strains.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point, T kelvin)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        StressChange(ref point, kelvin, out Symmetric<T> stress);
        point.SetFlux(Strain.Exx, stress.Xx);
        point.SetFlux(Strain.Eyy, stress.Yy);
        point.SetFlux(Strain.Ezz, stress.Zz);
        point.SetFlux(Strain.Gxy, stress.Xy);
        point.SetFlux(Strain.Gyz, stress.Yz);
        point.SetFlux(Strain.Gxz, stress.Xz);
    }

    /// <summary>Sets the outputs of displacement, temperature and stress, and the skeleton's own.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point, T kelvin, T pressure)
        where T : unmanaged, IPack<T>
    {
        StressChange(ref point, kelvin, out Symmetric<T> stress);
        point.SetOutput(PointOutputs.Displacement, point.Change(Strain.Ux));
        point.SetOutput(PointOutputs.Displacement + 1, point.Change(Strain.Uy));
        point.SetOutput(PointOutputs.Displacement + 2, point.Change(Strain.Uz));
        point.SetOutput(PointOutputs.Temperature, kelvin);
        for (int part = 0; part < 6; part++)
        {
            T total = point.Initial(InitialRow.Stress + part) + stress[part];
            point.SetOutput(PointOutputs.TotalStress + part, total);
            point.SetOutput(PointOutputs.EffectiveStress + part, part < 3 ? total + biot * pressure : total);
        }
        skeleton.Report(ref point);
    }

    /// <summary>σ − σ₀: the skeleton's answer to the strain that is not thermal, less b (p − p₀).</summary>
    [MethodImpl(Lanes.Kernel)]
    private void StressChange<T, TPoint>(ref TPoint point, T kelvin, out Symmetric<T> stress)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T xx = point.Change(Strain.Exx), yy = point.Change(Strain.Eyy), zz = point.Change(Strain.Ezz);
        T xy = 0.5 * point.Change(Strain.Gxy), yz = 0.5 * point.Change(Strain.Gyz), xz = 0.5 * point.Change(Strain.Gxz);
        point.SetGauge(Gauge.SquaredStrain, xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + xz * xz));
        T thermal = expansion * point.Change(Strain.T);
        (stress.Xx, stress.Yy, stress.Zz) = (xx - thermal, yy - thermal, zz - thermal);
        (stress.Xy, stress.Yz, stress.Xz) = (xy, yz, xz);
        skeleton.StrainToStress(ref stress, kelvin, ref point);
        stress.AddIsotropic(-biot * point.Change(Strain.P));
    }
}
