using System.Text.Json.Serialization;
using RomPetsc.Assembly;
using static System.FormattableString;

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

    /// <summary>By quantity, how many samples have a result in which it has no value.</summary>
    public SortedDictionary<string, long> WithoutValue { get; init; } = new(StringComparer.Ordinal);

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
        foreach (string quantity in outcome.WithoutValue)
            WithoutValue[quantity] = WithoutValue.GetValueOrDefault(quantity) + 1;
        if (outcome.Message.Length == 0)
            return;
        string message = Invariant($"Sample {sample}: {outcome.Message}");
        if (outcome.Status is SampleStatus.Ok or SampleStatus.Extrapolated)
            (Warned, FirstWarning) = (Warned + 1, FirstWarning ?? message);
        else
            FirstFailure ??= message;
    }

    /// <summary>If the samples are listed in samples.csv, the warnings say so.</summary>
    public IEnumerable<string> Warnings(bool listed)
    {
        if (Failed > 0)
            yield return Invariant($"{Failed:N0} of {Count:N0} samples failed")
                + $"{(listed ? ", and are marked in samples.csv" : "")}. {FirstFailure}";
        if (Warned > 0)
            yield return Invariant($"{Warned:N0} of {Count:N0} samples leave the range of the equations")
                + $"{(listed ? ", and have a message in samples.csv" : "")}. {FirstWarning}";
        foreach (var (quantity, count) in WithoutValue)
            yield return Invariant($"The quantity '{quantity}' has no value in {count:N0} of {Count:N0} samples. ")
                + $"{History.WhyWithoutValue} Its chances, quantiles and indices describe only the other samples, "
                + "and a requirement on it counts as unmet.";
        if (Extrapolated > 0)
            yield return Invariant($"{Extrapolated:N0} samples are outside the trained ranges, ")
                + "where neither the result nor its error estimate has been checked.";
        if (Doubtful > 0)
            yield return Invariant($"The estimated error of {Doubtful:N0} samples is well above the model's tolerance. ")
                + "Check the worst with 'solve'.";
    }

    public Tally Copy() => this with
    {
        Statuses = new(Statuses, StringComparer.Ordinal),
        WithoutValue = new(WithoutValue, StringComparer.Ordinal),
    };
}
