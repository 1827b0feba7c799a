using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The parts from which the laws of a porous material's terms are put together.</summary>
[SkipLocalsInit]
internal readonly struct RockParts<TSkeleton, TPores>
    where TSkeleton : struct, ISkeleton
    where TPores : struct, IPores
{
    public readonly SolidStress<TSkeleton> Mechanics;
    public readonly TPores Filling;
    public readonly PoreWater Water;
    public readonly PoreStorage<TPores> Storage;
    public readonly DarcyFlow Flow;
    public readonly Conduction Conduction;
    public readonly Point3 Gravity;
    private readonly bool readsState;

    public RockParts(
        TSkeleton skeleton, TPores filling, Coefficients coefficients, Surroundings surroundings,
        Func<PropertyValues, double> bulk)
    {
        (Filling, Gravity, readsState) = (filling, surroundings.Gravity, coefficients.Typical.LastStateVariable >= 0);
        Mechanics = new(skeleton, coefficients);
        Water = new(surroundings.Water, coefficients);
        Storage = new(coefficients, Water, filling, rock =>
            PoreConstants.Of(rock, surroundings.Water.Initially(rock).Density, bulk(rock)));
        Flow = new(coefficients, Water, Gravity);
        Conduction = new(coefficients);
    }

    /// <summary>Of a term that adds to the balance of energy alone, but follows the pores and the skeleton.</summary>
    public static LawDeclaration OfHeatTerm => new(Field.Temperature)
    {
        State = [.. Variable.Names, .. TSkeleton.Declaration.State, .. TPores.Declaration.State],
        OwnGains = TSkeleton.Declaration.OwnGains,
    };

    /// <summary>Updates the water in the pores, and sets their part of the state if a formula reads any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreWater<T, TPoint>(ref TPoint point, out Pores<T> pores, out RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Unsafe.SkipInit(out state);
        Storage.StoreWater(ref point, out pores);
        if (readsState)
            Water.Describe(pores, ref state);
    }

    /// <summary>Minus the mass flux of the liquid, in kg/(m² s).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MinusLiquidFlux<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, out Flux<T> flux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Flow.MinusMassFlux(ref point, pores, state, out flux);
        Filling.Impede(ref point, state, ref flux);
    }
}
