using RomPetsc.Numerics;

namespace RomPetsc.Time;

/// <summary>
/// First guesses for Newton's method, extrapolated from the ends of earlier steps. Diffusion is smoother in the logarithm of
/// time, and so that is the abscissa. An inner stage is of first order, so it lies off their curve by the square of its length.
/// </summary>
internal sealed class StageGuesses
{
    private const int MaxDegree = 7;

    private readonly Extrapolator ends;

    // For each inner stage of the last step: how far it lay off the curve, over the square of its length in the abscissa.
    private readonly Matrix offsets;
    private readonly double[] onCurve;

    // The abscissa is ln(1 + t/scale), where the scale is the first step's length.
    private double scale;

    /// <param name="scheme">Whose stages are guessed.</param>
    /// <param name="size">The length of a state.</param>
    /// <param name="squaredNorm">Compares the guesses' errors; it must agree on all processes.</param>
    public StageGuesses(TimeScheme scheme, int size, Func<ReadOnlySpan<double>, double> squaredNorm)
    {
        int inner = scheme.StageCount - 1;
        Vectors = new Matrix(inner + MaxDegree + 2, size);
        (Scheme, offsets, onCurve) = (scheme, Vectors.Slice(0, inner), new double[inner > 0 ? size : 0]);
        ends = new Extrapolator(Vectors.Slice(inner, MaxDegree + 2), squaredNorm);
    }

    /// <summary>With <see cref="ToNumbers"/>, all that it remembers. Each row is laid out like a state.</summary>
    public Matrix Vectors { get; }

    /// <summary>It may give way to another of as many stages.</summary>
    public TimeScheme Scheme { get; set; }

    /// <summary>False until a step has been added.</summary>
    public bool CanGuess => scale > 0;

    public void Clear()
    {
        scale = 0;
        ends.Clear();
    }

    public double[] ToNumbers() => [scale, .. ends.ToNumbers()];

    public void Restore(double[] numbers)
    {
        scale = numbers[0];
        ends.Restore(numbers.AsSpan(1));
    }

    public void Guess(int stage, double time, Span<double> state)
    {
        ends.Guess(Abscissa(time), state);
        if (stage < offsets.Rows && ends.Degree > 1)
            Dense.AddScaled(Math.Pow(Abscissa(time) - ends.LastTime, 2), offsets[stage], state);
    }

    /// <summary>Adds a stage of a step that was accepted. They must come in their order.</summary>
    public void Add(int stage, double start, double end, ReadOnlySpan<double> state)
    {
        scale = CanGuess ? scale : end - start;
        if (stage < offsets.Rows)
        {
            state.CopyTo(offsets[stage]);
            return;
        }
        ends.Add(Abscissa(end), state);
        for (int inner = 0; inner < offsets.Rows; inner++)
        {
            double at = Abscissa(Scheme.StageOf(inner, start, end).Time);
            ends.Guess(at, onCurve);
            Dense.AddScaled(-1, onCurve, offsets[inner]);
            Dense.Scale(Math.Pow(at - Abscissa(start), -2), offsets[inner]);
        }
    }

    private double Abscissa(double time) => Math.Log(1 + time / scale);
}
