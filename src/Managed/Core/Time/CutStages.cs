using RomPetsc.Numerics;

namespace RomPetsc.Time;

/// <summary>
/// The states at the stages of a step, also if it is taken in parts. A part has stages at other times than the whole step, so
/// those of the whole are then interpolated between the ends of the parts.
/// </summary>
internal static class CutStages
{
    /// <summary>Sets the state of one stage of the whole step, if that stage ends within this part.</summary>
    /// <param name="time">When the stage ends.</param>
    /// <param name="part">The part's start and end.</param>
    /// <param name="atStart">The state at that start.</param>
    /// <param name="atEnd">The state at that end.</param>
    /// <param name="state">The stage's.</param>
    public static void Keep(
        double time, (double Start, double End) part, ReadOnlySpan<double> atStart, ReadOnlySpan<double> atEnd,
        Span<double> state)
    {
        if (time <= part.Start || time > part.End)
            return;
        double fraction = (time - part.Start) / (part.End - part.Start);
        state.Clear();
        Dense.AddScaled(1 - fraction, atStart, state);
        Dense.AddScaled(fraction, atEnd, state);
    }
}
