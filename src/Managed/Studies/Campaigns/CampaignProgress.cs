using System.Text.Json;
using System.Text.Json.Serialization;
using RomPetsc.Input;
using RomPetsc.Output;

namespace RomPetsc.Studies.Campaigns;

/// <summary>How far a campaign has come. It is saved only once the rows that it counts are on the disk.</summary>
/// <param name="Format">
/// Changes whenever this record or the layout of the results does. Format 1 lacks the quantities' errors, and format 2
/// their total errors.
/// </param>
/// <param name="Settings">All that the results depend on, each under the name that a message gives it.</param>
/// <param name="LastSample">The number of the last sample that was written.</param>
/// <param name="Checksum">Of the input up to that sample.</param>
/// <param name="Lengths">Of each result file, in bytes.</param>
/// <param name="Tally">Of the samples written.</param>
/// <param name="Seconds">Spent on them.</param>
internal sealed record CampaignProgress(
    int Format, Dictionary<string, string> Settings, long LastSample, ulong Checksum, Dictionary<string, long> Lengths,
    Tally Tally, double Seconds)
{
    public const int CurrentFormat = 3;
    public const string FileName = "campaign-progress.json";
    public const string StartAgain = "Put it back as it was, or leave out --resume to start again.";

    /// <summary>Null if there is no such file.</summary>
    public static CampaignProgress? Read(string path)
    {
        if (!File.Exists(path))
            return null;
        string cause = "The record of the interrupted run is damaged.";
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            int format = document.RootElement.GetProperty("format").GetInt32();
            if (format is >= 1 and <= CurrentFormat)
                return document.Deserialize(ProgressJson.Default.CampaignProgress);
            cause = $"Another release wrote this record, in format {format}; this one reads up to format {CurrentFormat}.";
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
        }
        throw new InputException(new Diagnostic(new Origin(path), cause, "Leave out --resume to start again."));
    }

    public void Write(string path) =>
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, this, ProgressJson.Default.CampaignProgress));

    /// <summary>Names each setting that differs. One that only one of the runs could know is not compared.</summary>
    public static void RequireSame(Dictionary<string, string> saved, Dictionary<string, string> settings, string folder)
    {
        var findings = new Findings();
        foreach (var (name, now) in settings)
        {
            if (saved.TryGetValue(name, out string? then) && then != now)
            {
                findings.Error(
                    new Origin(folder),
                    $"The run cannot be resumed, since {name} has changed "
                        + $"from {TextFile.Excerpt(then)} to {TextFile.Excerpt(now)}.",
                    StartAgain);
            }
        }
        findings.ThrowIfErrors();
    }
}

[JsonSerializable(typeof(CampaignProgress))]
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectRequiredConstructorParameters = true, RespectNullableAnnotations = true, WriteIndented = true)]
internal sealed partial class ProgressJson : JsonSerializerContext;
