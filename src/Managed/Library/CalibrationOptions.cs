namespace RomPetsc;

/// <summary>Settings of <see cref="RomModel.Calibrate"/>.</summary>
public sealed class CalibrationOptions : StudyOptions
{
    /// <summary>The noise's standard deviations, by field or column, as with <c>--sigma</c>. Any others are estimated.</summary>
    public IReadOnlyDictionary<string, double>? Sigmas { get; init; }

    /// <summary>How many starting points the best fit has.</summary>
    public int Starts { get; init; } = Studies.Calibration.CalibrationRequest.DefaultStarts;

    /// <summary>How many draws to make from the posterior. Null makes none.</summary>
    public int? PosteriorDraws { get; init; }

    /// <summary>The most steps of each chain, as with <c>--max-steps</c>.</summary>
    public int? MaxSteps { get; init; }
}
