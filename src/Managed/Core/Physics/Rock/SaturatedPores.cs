using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Pores that stay full of liquid, whatever its pressure. They carry b p.</summary>
internal readonly struct SaturatedPores : IPores
{
    public static LawDeclaration Declaration { get; } =
        new() { IsLinearElastic = true, Limits = [RockLimits.Boiling, RockLimits.Freezing, RockLimits.Suction] };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        (pores.Saturation, pores.Load.Swelling) = (T.Of(1), default);
        (pores.Load.InitialPoreStress, pores.Load.PoreStress) = (point.Initial(InitialRow.Pressure), point.Change(Strain.P));
        pores.PoreStressStep = pores.WettedPressureStep = pores.PressureStep;
        (pores.Content, pores.ContentChange, pores.ContentStep) = (pores.Density, pores.DensityChange, pores.DensityStep);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLatentHeat<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Impede<T, TPoint>(ref TPoint point, in RockState<T> state, ref Flux<T> liquid)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddVapour<T, TPoint>(
        ref TPoint point, in Pores<T> pores, in RockState<T> state, ref Flux<T> water, ref Flux<T> heat)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
    }
}
