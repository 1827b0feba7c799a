using RomPetsc.Studies.Calibration;

namespace RomPetsc;

/// <summary>What <see cref="RomModel.Calibrate"/> has found. Fitted parameters go by their names.</summary>
public sealed class CalibrationResult
{
    internal CalibrationResult(CalibrationStudy study)
    {
        Fit fit = study.Found.Fit;
        Parameters = fit.Fitted.Select((each, index) => (each.Name, fit.Value(index))).ToDictionary().AsReadOnly();
        StandardErrors = fit.Fitted.Select((each, index) => (each.Name, fit.StandardError(index))).ToDictionary().AsReadOnly();
        Posterior = study.Posterior?.Marginals.ToDictionary(each => each.Parameter.Name, each => new PosteriorMarginal(each))
            .AsReadOnly();
        Offsets = fit.Offsets.ToDictionary(each => each.Series, each => each.Value).AsReadOnly();
        (Converged, Warnings) = (study.Converged, study.Warnings);
    }

    /// <summary>The best fit.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>Of the best fit, from the noise and the model's error. Infinite where the data say nothing.</summary>
    public IReadOnlyDictionary<string, double> StandardErrors { get; }

    /// <summary>By column, what each sensor in <see cref="CalibrationOptions.Offsets"/> reads more than the model.</summary>
    public IReadOnlyDictionary<string, double> Offsets { get; }

    /// <summary>Null unless <see cref="CalibrationOptions.PosteriorDraws"/> was given.</summary>
    public IReadOnlyDictionary<string, PosteriorMarginal>? Posterior { get; }

    /// <summary>
    /// Whether the chains have mixed or, without a posterior, whether the search for the best fit has converged.
    /// </summary>
    public bool Converged { get; }

    /// <summary>The reasons not to take the result at its word.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
