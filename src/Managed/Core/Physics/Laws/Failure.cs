using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Laws;

/// <summary>How a law says that a state cannot be: it answers NaN there. Both solvers then damp or cut the step.</summary>
internal static class Failure
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T UnlessAbove<T>(T measure, double least, T answer)
        where T : unmanaged, IReal<T> =>
        T.SelectGreater(measure, T.Of(least), answer, T.Of(double.NaN));
}
