using RomPetsc.Numerics;

namespace RomPetsc.Time;

/// <summary>
/// First guesses for Newton's method. An inner stage is less accurate than a step's end, so each stage is extrapolated
/// from its like in earlier steps. Diffusion is smoother in the logarithm of time, and so that is the abscissa.
/// </summary>
/// <param name="scheme">Whose stages are guessed.</param>
/// <param name="size">The length of a state.</param>
/// <param name="squaredNorm">Compares the guesses' errors; it must agree on all processes.</param>
internal sealed class StageGuesses(TimeScheme scheme, int size, Func<ReadOnlySpan<double>, double> squaredNorm)
{
    private const int MaxDegree = 7;

    private readonly Extrapolator[] byStage =
        [.. Enumerable.Range(0, scheme.StageCount).Select(_ => new Extrapolator(size, MaxDegree, squaredNorm))];

    // The abscissa is ln(1 + t/scale), where the scale is the first step's length.
    private double scale;

    /// <summary>False until a step has been added.</summary>
    public bool CanGuess => scale > 0;

    public void Clear()
    {
        scale = 0;
        Array.ForEach(byStage, series => series.Clear());
    }

    public void Guess(int stage, double time, Span<double> state) => byStage[stage].Guess(Abscissa(time), state);

    /// <summary>Adds a stage of a step that was accepted.</summary>
    public void Add(int stage, double start, double end, ReadOnlySpan<double> state)
    {
        scale = CanGuess ? scale : end - start;
        byStage[stage].Add(Abscissa(scheme.StageOf(stage, start, end).Time), state);
    }

    private double Abscissa(double time) => Math.Log(1 + time / scale);
}
