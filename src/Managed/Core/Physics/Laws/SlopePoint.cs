using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics.Laws;

/// <summary>Gives the weighted fluxes' derivatives along a direction, which has one entry for each strain component.</summary>
internal unsafe struct SlopePoint<T>(in PointRows rows, T* direction) : IPoint<Dual<T>>
    where T : unmanaged, IPack<T>
{
    public ValuePoint<T> Values = new(rows);
    private T water, energy;

    public static bool NotesGauges => false;

    public readonly bool SkipsStress => Values.SkipsStress;

    public readonly bool SkipsTransport => false;

    public readonly double StageWeight => Values.StageWeight;

    public readonly double Lag => Values.Lag;

    public readonly double Overstress => Values.Overstress;

    public readonly Dual<T> this[Coefficient coefficient]
    {
        [MethodImpl(AggressiveInlining)]
        get => new(Values[coefficient], default);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Change(int strain) => new(Values.Change(strain), direction[strain]);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Initial(int row) => new(Values.Initial(row), default);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Extent(int part) => new(Values.Extent(part), default);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Load(int index) => new(Values.Load(index), default);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Old(int variable) => new(Values.Old(variable), default);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Carried(int gain) => new(Values.Carried(gain), default);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetNew(int variable, Dual<T> value)
    {
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void SetGauge(int gauge, Dual<T> value)
    {
    }

    [MethodImpl(AggressiveInlining)]
    public void SetGain(int gain, Dual<T> value)
    {
        if (gain == Gain.Water)
            water = value.Slope;
        else if (gain == Gain.Energy)
            energy = value.Slope;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void SetFlux(int strain, Dual<T> value) => Values.SetFlux(strain, value.Slope);

    /// <inheritdoc cref="ValuePoint{T}.AddStorage()"/>
    [MethodImpl(AggressiveInlining)]
    public readonly void AddStorage()
    {
        Values.AddStorage(Strain.P, water);
        Values.AddStorage(Strain.T, energy);
    }
}
