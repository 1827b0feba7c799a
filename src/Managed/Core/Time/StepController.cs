namespace RomPetsc.Time;

/// <summary>Chooses the length of each step from the error that the one before added.</summary>
/// <param name="order">Of the scheme.</param>
internal sealed class StepController(int order)
{
    /// <summary>A step is never more than this many times as long as the last, so that the last tells something of it.</summary>
    public const double MostGrowth = 4;

    private const double Safety = 0.85, MostShrinking = 0.1, AfterFailure = 0.25;

    // A step that is a little too long for the error is better than two that are far too short.
    private const double Stretch = 1.1;

    // What a sudden load sets off can die away unseen within a long step, so the step after one is this share of its interval.
    private const double FirstShare = 1e-3;

    /// <summary>What the next step should be, in s.</summary>
    public double Length { get; set; }

    /// <summary>At t = 0, and where a load jumps.</summary>
    public void StartSuddenly(double time, double stop) => Length = FirstShare * (stop - time);

    /// <summary>The way to the next stop is cut into equal steps.</summary>
    public double EndOfStep(double time, double stop) =>
        Math.Ceiling((stop - time) / (Stretch * Length)) is > 1 and var steps ? time + (stop - time) / steps : stop;

    /// <summary>Whether a step is accepted. Its error is a multiple of what is allowed; NaN if the step failed.</summary>
    public bool Accepts(double length, double error)
    {
        Length = length * (double.IsNaN(error)
            ? AfterFailure
            : Math.Clamp(Safety * Math.Pow(error, -1.0 / (order + 1)), MostShrinking, MostGrowth / Stretch));
        return error <= 1;
    }
}
