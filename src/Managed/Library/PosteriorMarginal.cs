using RomPetsc.Studies.Posterior;

namespace RomPetsc;

/// <summary>One parameter in the draws from a posterior.</summary>
public sealed class PosteriorMarginal
{
    internal PosteriorMarginal(Marginal marginal) => (Draws, Mean, StandardDeviation, RHat, EffectiveSize) =
        (marginal.Draws.AsReadOnly(), marginal.Spread.Mean, marginal.Spread.Deviation, marginal.RHat, marginal.EffectiveSize);

    /// <summary>In SI units. Those of all parameters at one index are one draw.</summary>
    public IReadOnlyList<double> Draws { get; }

    /// <summary>Of the draws.</summary>
    public double Mean { get; }

    /// <summary>Of the draws.</summary>
    public double StandardDeviation { get; }

    /// <summary>The chains' rank-normalised split R̂, which is near 1 once they have mixed.</summary>
    public double RHat { get; }

    /// <summary>How many independent draws these are worth.</summary>
    public double EffectiveSize { get; }
}
