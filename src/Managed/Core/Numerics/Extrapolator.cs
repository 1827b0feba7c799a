using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Guesses the next state of a time march by polynomial extrapolation. The degree is the one that would have
/// guessed the last state best, so it drops by itself after a kink in the loads.
/// </summary>
/// <param name="differences">
/// Its memory, with two rows more than the highest degree tried. Row k holds the divided difference of order k that ends at
/// the newest state, with time in units of the last step.
/// </param>
/// <param name="squaredNorm">Compares the guesses' errors; it must agree on all processes.</param>
internal sealed class Extrapolator(Matrix differences, Func<ReadOnlySpan<double>, double> squaredNorm)
{
    private readonly double[] times = new double[differences.Rows];
    private readonly double[] carried = new double[differences.Columns];
    private int known, degree;

    public int Degree => degree;

    public double LastTime => times[0];

    public void Clear() => known = degree = 0;

    /// <summary>All of its state but the differences.</summary>
    public double[] ToNumbers() => [known, degree, .. times];

    public void Restore(ReadOnlySpan<double> numbers)
    {
        (known, degree) = ((int)numbers[0], (int)numbers[1]);
        numbers[2..].CopyTo(times);
    }

    public void Add(double time, ReadOnlySpan<double> state)
    {
        double step = time - times[0], previousStep = known > 1 ? times[0] - times[1] : step;
        double best = double.PositiveInfinity, span = 1, rescale = 1;
        state.CopyTo(carried);
        for (int k = 0; k < Math.Min(known, differences.Rows - 1); k++)
        {
            double distance = (time - times[k]) / step, inverse = 1 / distance;
            Divide(differences[k], carried, rescale, inverse);

            // What degree k missed is the next term of Newton's form.
            span *= distance;
            rescale *= step / previousStep;
            double missed = span * span * squaredNorm(carried);
            if (missed < best)
                (best, degree) = (missed, k);
        }
        carried.CopyTo(differences[Math.Min(known, differences.Rows - 1)]);
        times.AsSpan(0, times.Length - 1).CopyTo(times.AsSpan(1));
        times[0] = time;
        known++;
    }

    public void Guess(double time, Span<double> state)
    {
        Span<double> weights = stackalloc double[degree + 1];
        weights[0] = 1;
        for (int k = 1; k <= degree; k++)
            weights[k] = weights[k - 1] * (time - times[k - 1]) / (times[0] - times[1]);
        state.Clear();
        Dense.AddRowCombination(weights, differences.Values, state);
    }

    /// <summary>Puts the newer difference in the place of the older, and that of the next order in its own.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Divide(Span<double> older, Span<double> newer, double rescale, double inverse)
    {
        Span<Vector<double>> olders = MemoryMarshal.Cast<double, Vector<double>>(older);
        Span<Vector<double>> newers = MemoryMarshal.Cast<double, Vector<double>>(newer);
        for (int i = 0; i < olders.Length; i++)
            (olders[i], newers[i]) = (newers[i], (newers[i] - rescale * olders[i]) * inverse);
        for (int i = olders.Length * Vector<double>.Count; i < older.Length; i++)
            (older[i], newer[i]) = (newer[i], (newer[i] - rescale * older[i]) * inverse);
    }
}
