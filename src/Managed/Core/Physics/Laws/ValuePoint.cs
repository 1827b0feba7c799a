using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics.Laws;

/// <summary>Gives the weighted fluxes of a stage, or the outputs, and the new state.</summary>
internal unsafe struct ValuePoint<T>(in PointRows rows) : IPoint<T>
    where T : unmanaged, IPack<T>
{
    public PointRows Rows = rows;

    public static bool NotesGauges => true;

    public readonly bool SkipsStress => Rows.SkipsStress;

    public readonly bool SkipsTransport => Rows.SkipsTransport;

    public readonly double StageWeight => Rows.Stage.Weight;

    public readonly double Lag => Rows.Stage.Lag;

    public readonly double Overstress => Rows.Stage.Overstress;

    public readonly T this[Coefficient coefficient]
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Load(Rows.Coefficients + coefficient.Row * Rows.CoefficientStride);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly T Change(int strain) => T.Load(Rows.Changes + strain * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Initial(int row) => T.Load(Rows.Initial + row * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Extent(int part) => T.Load(Rows.Extents + part * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Load(int index) => T.Load(Rows.Loads + index * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Old(int variable) => T.Load(Rows.Old + variable * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T New(int variable) => T.Load(Rows.New + variable * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Carried(int gain) => T.Load(Rows.Carried + gain * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetNew(int variable, T value) => T.Store(Rows.New + variable * Rows.Stride, value);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetGain(int gain, T value) => T.Store(Rows.Gains + gain * Rows.Stride, value);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetGauge(int gauge, T value) => T.Store(Rows.Gauges + gauge * Rows.Stride, value);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetFlux(int strain, T value) => T.Store(
        Rows.Results + strain * Rows.Stride, (strain < Strain.P ? value : Rows.Stage.Weight * value) * T.Load(Rows.Weights));

    /// <summary>One of the <see cref="PointOutputs"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void SetOutput(int output, T value) => T.Store(Rows.Results + output * Rows.Stride, value);

    /// <summary>Completes the stage's equations: after the law, the storage joins the fluxes.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void AddStorage()
    {
        AddStorage(Strain.P, T.Load(Rows.Gains + Gain.Water * Rows.Stride) - Carried(Gain.Water));
        AddStorage(Strain.T, T.Load(Rows.Gains + Gain.Energy * Rows.Stride) - Carried(Gain.Energy));
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void AddStorage(int strain, T storage)
    {
        byte* flux = Rows.Results + strain * Rows.Stride;
        T.Store(flux, T.MultiplyAdd(storage, T.Load(Rows.Weights), T.Load(flux)));
    }
}
