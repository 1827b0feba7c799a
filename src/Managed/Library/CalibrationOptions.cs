namespace RomPetsc;

/// <summary>Settings of <see cref="RomModel.Calibrate"/>.</summary>
public sealed class CalibrationOptions : StudyOptions
{
    /// <summary>The noise's standard deviations, by field or column, as with <c>--sigma</c>. Any others are estimated.</summary>
    public IReadOnlyDictionary<string, double>? Sigmas { get; init; }

    /// <summary>The fields or columns whose sensors may each be off by a constant, as with <c>--offsets</c>.</summary>
    public IReadOnlyList<string>? Offsets { get; init; }

    /// <summary>Whether isolated dropouts and spikes are fitted too.</summary>
    public bool KeepOutliers { get; init; }

    /// <summary>The date of t = 0, in place of the case's. Unless its kind is UTC, it is in the measurements' zone.</summary>
    public DateTime? StartDate { get; init; }

    /// <summary>How many starting points the best fit has.</summary>
    public int Starts { get; init; } = Studies.Calibration.CalibrationRequest.DefaultStarts;

    /// <summary>How many draws to make from the posterior. Null makes none.</summary>
    public int? PosteriorDraws { get; init; }

    /// <summary>The most steps of each chain, as with <c>--max-steps</c>.</summary>
    public int? MaxSteps { get; init; }
}
