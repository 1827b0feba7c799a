using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>For a term of the flow that needs no stress, and so keeps none of a skeleton's state.</summary>
internal readonly struct NoSkeleton : ISkeleton
{
    public static LawDeclaration Declaration { get; } = new();

    public T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        tensor = default;
        return default;
    }

    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
    }
}
