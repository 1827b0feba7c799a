using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics;

/// <summary>
/// The physics of one material, for a set of points at once. Changes, fluxes and outputs have one row for each
/// strain component or output and one column for each point; the number of points is a multiple of <see cref="Lanes.Tile"/>.
/// </summary>
internal abstract class PointLaw
{
    public abstract int InternalVariables { get; }

    /// <summary>Whether the skeleton's tangent never changes.</summary>
    public abstract bool HasConstantStiffness { get; }

    /// <summary>Gives the weighted fluxes of a step of length dt, and the states' new internal variables.</summary>
    public abstract void Evaluate(
        ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, double dt, Span<double> fluxes);

    /// <summary>Gives the weighted fluxes' exact derivatives with respect to one strain component. The states stay as they are.</summary>
    public abstract void Differentiate(
        int strain, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, double dt,
        Span<double> slopes);

    /// <summary>
    /// Gives the <see cref="PointOutputs"/> but for the principal stresses, and the states' new internal variables.
    /// </summary>
    public abstract void Read(ReadOnlySpan<double> changes, PointStates states, double dt, Span<double> outputs);
}

/// <summary>What a law needs beside its rock's properties. See <see cref="PoreFluid.CarryEnthalpy"/> for the last.</summary>
internal readonly record struct Surroundings(Water Water, Point3 Gravity, bool CarriedEnthalpyOnly = false);

/// <summary>Saturated rock: a skeleton, and the water and heat in it.</summary>
[SkipLocalsInit]
internal sealed unsafe class PointLaw<TSkeleton>(TSkeleton skeleton, PropertyValues rock, Surroundings surroundings) : PointLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly TSkeleton skeleton = skeleton;
    private readonly PoreFluid fluid = new(rock, surroundings.Water, surroundings.Gravity, skeleton.BulkModulus);
    private readonly bool carriedEnthalpyOnly = surroundings.CarriedEnthalpyOnly;

    private enum Job { Evaluate, Differentiate, Read }

    public override int InternalVariables => Variable.FirstOfSkeleton + TSkeleton.InternalVariables;

    public override bool HasConstantStiffness => TSkeleton.IsLinear;

    public override void Evaluate(
        ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, double dt, Span<double> fluxes) =>
        Run(Job.Evaluate, 0, changes, states, weights[..states.Points], dt, fluxes[..(Strain.Count * states.Points)]);

    public override void Differentiate(
        int strain, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, double dt,
        Span<double> slopes) =>
        Run(Job.Differentiate, strain, changes, states, weights[..states.Points], dt, slopes[..(Strain.Count * states.Points)]);

    public override void Read(ReadOnlySpan<double> changes, PointStates states, double dt, Span<double> outputs) =>
        Run(Job.Read, 0, changes, states, default, dt, outputs[..(PointOutputs.Count * states.Points)]);

    [MethodImpl(Lanes.Kernel)]
    private void Respond<T, TPoint>(ref TPoint point, double dt)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        fluid.StoreWater(ref point, out Pores<T> pores);
        fluid.StoreHeat(ref point, ref pores);
        if (carriedEnthalpyOnly)
        {
            fluid.CarryEnthalpy(ref point, pores, dt);
            return;
        }
        fluid.Balance(ref point, pores, dt);
        StressChange(ref point, pores.Kelvin, dt, out Symmetric<T> stress);
        point.SetFlux(Strain.Exx, stress.Xx);
        point.SetFlux(Strain.Eyy, stress.Yy);
        point.SetFlux(Strain.Ezz, stress.Zz);
        point.SetFlux(Strain.Gxy, stress.Xy);
        point.SetFlux(Strain.Gyz, stress.Yz);
        point.SetFlux(Strain.Gxz, stress.Xz);
    }

    /// <summary>σ − σ₀: the skeleton's answer to the strain that is not thermal, less b (p − p₀).</summary>
    [MethodImpl(Lanes.Kernel)]
    private void StressChange<T, TPoint>(ref TPoint point, T kelvin, double dt, out Symmetric<T> stress)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T thermal = fluid.SolidExpansion * point.Change(Strain.T);
        stress.Xx = point.Change(Strain.Exx) - thermal;
        stress.Yy = point.Change(Strain.Eyy) - thermal;
        stress.Zz = point.Change(Strain.Ezz) - thermal;
        stress.Xy = 0.5 * point.Change(Strain.Gxy);
        stress.Yz = 0.5 * point.Change(Strain.Gyz);
        stress.Xz = 0.5 * point.Change(Strain.Gxz);
        skeleton.StrainToStress(ref stress, kelvin, dt, ref point);
        stress.AddIsotropic(-fluid.BiotCoefficient * point.Change(Strain.P));
    }

    [MethodImpl(Lanes.Kernel)]
    private void Read<T>(ref ValuePoint<T> point, double dt)
        where T : unmanaged, IPack<T>
    {
        double* outputs = point.Rows.Fluxes;
        nint stride = point.Rows.Stride;
        fluid.StoreWater(ref point, out Pores<T> pores);
        fluid.StoreHeat(ref point, ref pores);
        fluid.Backflow(ref point, pores, out T x, out T y, out T z);
        StressChange(ref point, pores.Kelvin, dt, out Symmetric<T> stress);
        T pressure = point.Initial(InitialRow.Pressure) + point.Change(Strain.P), perMass = T.Of(-1) / pores.Density;
        T.Store(outputs + PointOutputs.Displacement * stride, point.Change(Strain.Ux));
        T.Store(outputs + (PointOutputs.Displacement + 1) * stride, point.Change(Strain.Uy));
        T.Store(outputs + (PointOutputs.Displacement + 2) * stride, point.Change(Strain.Uz));
        T.Store(outputs + PointOutputs.Pressure * stride, pressure);
        T.Store(outputs + PointOutputs.Temperature * stride, pores.Kelvin);
        T.Store(outputs + PointOutputs.Porosity * stride, pores.Porosity);
        T.Store(outputs + PointOutputs.DarcyFlux * stride, perMass * x);
        T.Store(outputs + (PointOutputs.DarcyFlux + 1) * stride, perMass * y);
        T.Store(outputs + (PointOutputs.DarcyFlux + 2) * stride, perMass * z);
        for (int part = 0; part < 6; part++)
        {
            T total = point.Initial(InitialRow.Stress + part) + stress[part];
            T.Store(outputs + (PointOutputs.TotalStress + part) * stride, total);
            T.Store(
                outputs + (PointOutputs.EffectiveStress + part) * stride,
                part < 3 ? total + fluid.BiotCoefficient * pressure : total);
        }
    }

    private void Run(
        Job job, int strain, ReadOnlySpan<double> changes, PointStates states, ReadOnlySpan<double> weights, double dt,
        Span<double> results)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(states.Old.Rows, InternalVariables);
        ArgumentOutOfRangeException.ThrowIfNotEqual(states.Points % Lanes.Tile, 0);
        fixed (double* x = changes[..(Strain.Count * states.Points)], initial = states.Initial.Values,
            old = states.Old.Values, updated = states.New.Values, w = weights, y = results)
        {
            var rows = new PointRows
            {
                Changes = x,
                Initial = initial,
                Old = old,
                New = updated,
                Weights = w,
                Fluxes = y,
                Stride = states.Points,
            };
            if (job == Job.Differentiate)
                Lanes.Run(new SlopeLoop(this, strain, rows, dt));
            else
                Lanes.RunOnTiles(new ValueLoop(this, job, rows, dt));
        }
    }

    private readonly struct ValueLoop(PointLaw<TSkeleton> law, Job job, PointRows rows, double dt) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            var point = new ValuePoint<T>(rows);
            for (int i = 0; i < rows.Stride; i += T.Width, point.Rows.Advance(T.Width))
            {
                if (job == Job.Evaluate)
                    law.Respond<T, ValuePoint<T>>(ref point, dt);
                else
                    law.Read(ref point, dt);
            }
        }
    }

    private readonly struct SlopeLoop(PointLaw<TSkeleton> law, int strain, PointRows rows, double dt) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            double* direction = stackalloc double[Strain.Count];
            for (int other = 0; other < Strain.Count; other++)
                direction[other] = other == strain ? 1 : 0;
            var point = new SlopePoint<T>(rows, direction);
            for (int i = 0; i < rows.Stride; i += T.Width, point.Values.Rows.Advance(T.Width))
                law.Respond<Dual<T>, SlopePoint<T>>(ref point, dt);
        }
    }
}
