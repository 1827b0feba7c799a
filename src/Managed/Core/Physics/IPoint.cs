using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics;

/// <summary>All that a law may know of a quadrature point, and all that it may say.</summary>
internal interface IPoint<T>
    where T : unmanaged, IReal<T>
{
    /// <summary>A <see cref="Strain"/> of the change since t = 0.</summary>
    T Change(int strain);

    /// <summary>An <see cref="InitialRow"/>.</summary>
    T Initial(int row);

    T Old(int variable);

    void SetNew(int variable, T value);

    void SetFlux(int strain, T value);
}

/// <summary>Where the rows of a set of points lie in memory, moved along from one pack of points to the next.</summary>
internal unsafe struct PointRows
{
    public double* Changes, Initial, Old, New, Fluxes, Weights;
    public nint Stride;

    [MethodImpl(AggressiveInlining)]
    public void Advance(int points)
    {
        Changes += points;
        Initial += points;
        Old += points;
        New += points;
        Fluxes += points;
        Weights += points;
    }
}

/// <summary>Gives weighted fluxes and new internal variables.</summary>
internal unsafe struct ValuePoint<T>(PointRows rows) : IPoint<T>
    where T : unmanaged, IPack<T>
{
    public PointRows Rows = rows;

    [MethodImpl(AggressiveInlining)]
    public readonly T Change(int strain) => T.Load(Rows.Changes + strain * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Initial(int row) => T.Load(Rows.Initial + row * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly T Old(int variable) => T.Load(Rows.Old + variable * Rows.Stride);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetNew(int variable, T value) => T.Store(Rows.New + variable * Rows.Stride, value);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetFlux(int strain, T value) =>
        T.Store(Rows.Fluxes + strain * Rows.Stride, value * T.Load(Rows.Weights));
}

/// <summary>Gives the weighted fluxes' derivatives along a direction, which has one entry for each strain component.</summary>
internal unsafe struct SlopePoint<T>(PointRows rows, double* direction) : IPoint<Dual<T>>
    where T : unmanaged, IPack<T>
{
    public ValuePoint<T> Values = new(rows);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Change(int strain) => new(Values.Change(strain), T.Of(direction[strain]));

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Initial(int row) => new(Values.Initial(row), default);

    [MethodImpl(AggressiveInlining)]
    public readonly Dual<T> Old(int variable) => new(Values.Old(variable), default);

    [MethodImpl(AggressiveInlining)]
    public readonly void SetNew(int variable, Dual<T> value)
    {
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void SetFlux(int strain, Dual<T> value) => Values.SetFlux(strain, value.Slope);
}
