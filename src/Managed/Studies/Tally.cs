using System.Text.Json.Serialization;

namespace RomPetsc.Studies;

/// <summary>Counts the outcomes of many samples, and follows their estimated errors.</summary>
internal sealed record Tally
{
    /// <summary>An estimate of more than this many tolerances deserves a warning.</summary>
    public const double DoubtfulError = 2;

    public SortedDictionary<string, long> Statuses { get; init; } = new(StringComparer.Ordinal);

    /// <summary>NaN until a sample has an estimate.</summary>
    public double LargestError { get; set; } = double.NaN;

    /// <summary>How many estimates are well above the tolerance.</summary>
    public long Doubtful { get; set; }

    public string? FirstFailure { get; set; }

    /// <summary>How many samples have a result, but left the range of the laws.</summary>
    public long Warned { get; set; }

    public string? FirstWarning { get; set; }

    [JsonIgnore]
    public long Count => Statuses.Values.Sum();

    [JsonIgnore]
    public long Extrapolated => Statuses.GetValueOrDefault(SampleStatus.Extrapolated);

    [JsonIgnore]
    public long Failed => Count - Statuses.GetValueOrDefault(SampleStatus.Ok) - Extrapolated;

    public void Add(long sample, SampleOutcome outcome, double tolerance)
    {
        Statuses[outcome.Status] = Statuses.GetValueOrDefault(outcome.Status) + 1;
        LargestError = double.MaxNumber(LargestError, outcome.EstimatedError);
        Doubtful += outcome.EstimatedError > DoubtfulError * tolerance ? 1 : 0;
        if (outcome.Message.Length == 0)
            return;
        string message = FormattableString.Invariant($"Sample {sample}: {outcome.Message}");
        if (outcome.Status is SampleStatus.Ok or SampleStatus.Extrapolated)
            (Warned, FirstWarning) = (Warned + 1, FirstWarning ?? message);
        else
            FirstFailure ??= message;
    }

    public Tally Copy() => this with { Statuses = new(Statuses, StringComparer.Ordinal) };
}
