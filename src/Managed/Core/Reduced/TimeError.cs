using RomPetsc.Assembly;
using RomPetsc.Numerics;

namespace RomPetsc.Reduced;

/// <summary>The largest error of the steps in one of u, p, T and the stress, with where and when it was.</summary>
/// <param name="Size">In the field's unit, or as a fraction of its largest change. NaN if some step was not estimated.</param>
/// <param name="Kind">One of the <see cref="OutputScales.KindNames"/>.</param>
/// <param name="Place">A node, or for the stress a quadrature point.</param>
/// <param name="Time">In s.</param>
internal readonly record struct TimeError(double Size, int Kind, Point3 Place, double Time)
{
    /// <summary>Where only the size is known.</summary>
    public static TimeError Of(double size) => new(size, 0, Peak.Nowhere, double.NaN);

    public static TimeError FromNumbers(ReadOnlySpan<double> numbers) =>
        new(numbers[0], (int)numbers[1], new(numbers[2], numbers[3], numbers[4]), numbers[5]);

    public double[] ToNumbers() => [Size, Kind, Place.X, Place.Y, Place.Z, Time];
}
