namespace RomPetsc.Numerics;

/// <summary>
/// Guesses the next state of a time march by polynomial extrapolation. The degree is the one that would have
/// guessed the last state best, so it drops by itself after a kink in the loads.
/// </summary>
/// <param name="size">The length of a state.</param>
/// <param name="maxDegree">The highest degree tried.</param>
/// <param name="squaredNorm">Compares the guesses' errors; it must agree on all processes.</param>
internal sealed class Extrapolator(int size, int maxDegree, Func<ReadOnlySpan<double>, double> squaredNorm)
{
    // Row k holds the divided difference of order k that ends at the newest state, with time in units of the last step.
    private readonly Matrix differences = new(maxDegree + 2, size);
    private readonly double[] times = new double[maxDegree + 2];
    private readonly double[] carried = new double[size];
    private int known, degree;

    public void Clear() => known = degree = 0;

    public void Add(double time, ReadOnlySpan<double> state)
    {
        double step = time - times[0], previousStep = known > 1 ? times[0] - times[1] : step;
        double best = double.PositiveInfinity, span = 1, rescale = 1;
        state.CopyTo(carried);
        for (int k = 0; k < Math.Min(known, differences.Rows - 1); k++)
        {
            double distance = (time - times[k]) / step, inverse = 1 / distance;
            Span<double> row = differences[k];
            for (int i = 0; i < row.Length; i++)
                (row[i], carried[i]) = (carried[i], (carried[i] - rescale * row[i]) * inverse);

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
}
