using System.Runtime.CompilerServices;
using RomPetsc.Time;

namespace RomPetsc.Physics.Laws;

/// <summary>
/// Where the rows of a set of points lie in memory, moved along from one pack of points to the next. They hold doubles or
/// singles, so all distances are in bytes.
/// </summary>
internal unsafe struct PointRows
{
    public byte* Changes, Initial, Extents, Loads, Old, New, Gains, Carried, Gauges, Results, Weights;
    public nint Stride;

    /// <summary>The step from point to point is 0 where all share one tile of coefficients, and 1 otherwise.</summary>
    public byte* Coefficients;
    public nint CoefficientStride, CoefficientStep;
    public Stage Stage;
    public bool IsSingle;

    /// <inheritdoc cref="IPoint{T}.SkipsStress"/>
    public bool SkipsStress;

    /// <inheritdoc cref="IPoint{T}.SkipsTransport"/>
    public bool SkipsTransport;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(int bytes)
    {
        Coefficients += bytes * CoefficientStep;
        Changes += bytes;
        Initial += bytes;
        Extents += bytes;
        Loads += bytes;
        Old += bytes;
        New += bytes;
        Gains += bytes;
        Carried += bytes;
        Gauges += bytes;
        Results += bytes;
        Weights += bytes;
    }
}
