using RomPetsc.Assembly;
using RomPetsc.Reduced;

namespace RomPetsc.Studies;

/// <summary>What became of one sample. The status is one of the words of <see cref="SampleStatus"/>.</summary>
internal sealed record SampleOutcome(
    string Status, string Message = "", History? History = null, double EstimatedError = double.NaN)
{
    /// <inheritdoc cref="History.WithoutValue"/>
    public string[] WithoutValue { get; init; } = History?.WithoutValue ?? [];
}

/// <summary>The words in the status column of samples.csv.</summary>
internal static class SampleStatus
{
    public const string Ok = "ok", Extrapolated = "extrapolated";
    public const string Unreadable = "unreadable", OutOfRange = "out_of_range", Impossible = "impossible";
    public const string NotConverged = "not_converged";
}

/// <summary>Predicts one sample after another, and turns a failure into a status. Each thread needs its own.</summary>
internal sealed class SampleRunner(ReducedModel model, bool extrapolate)
{
    private readonly Predictor predictor = new(model);

    public SampleOutcome Run(double[] parameters)
    {
        bool outside;
        try
        {
            outside = model.Admit(parameters, extrapolate);
        }
        catch (InputException refusal)
        {
            return Refused(extrapolate ? SampleStatus.Impossible : SampleStatus.OutOfRange, refusal);
        }
        try
        {
            ReducedRun run = ExplainedRun.Of(model, predictor, parameters);
            string warnings = string.Join(' ', run.Warnings);
            return new(outside ? SampleStatus.Extrapolated : SampleStatus.Ok, warnings, run.History, run.EstimatedError);
        }
        catch (InputException refusal)
        {
            return Refused(SampleStatus.Impossible, refusal);
        }
        catch (ConvergenceException failure)
        {
            return new(SampleStatus.NotConverged, failure.Message);
        }
    }

    private static SampleOutcome Refused(string status, InputException refusal) =>
        new(status, string.Join(' ', refusal.Diagnostics));
}
