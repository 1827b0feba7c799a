using RomPetsc.Reduced;

namespace RomPetsc;

/// <summary>A run of a <see cref="RomModel"/>, with what is known of its accuracy.</summary>
public sealed class RomPrediction : RunResult
{
    internal RomPrediction(ResultLayout layout, double[] parameters, ReducedRun run, bool extrapolated)
        : base(layout, parameters, run.History) =>
        (EstimatedError, IsExtrapolated, Warnings) =
            (run.EstimatedError, extrapolated, [.. run.Warnings, .. run.History.Warnings]);

    /// <summary>
    /// The largest relative error of u, p and T, in the units of <see cref="RomModel.Tolerance"/>; NaN if unknown.
    /// </summary>
    public double EstimatedError { get; }

    /// <summary>
    /// Whether a parameter was outside its trained range, where neither the result nor its estimate has been checked.
    /// </summary>
    public bool IsExtrapolated { get; }
}
