using Microsoft.Extensions.Logging;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>How every command that runs many samples tells of their failures and their estimated error.</summary>
internal static class TallySummary
{
    public static string ErrorInWords(string subject, double estimate, double tolerance) =>
        (double.IsNaN(estimate) ? "There is no estimate of the error" : Invariant($"{subject} is {estimate:0.0e0}"))
        + Invariant($"; the model's tolerance is {tolerance:0.0#e0}.");

    public static IEnumerable<string> Warnings(Tally tally)
    {
        if (tally.Failed > 0)
            yield return Invariant($"{tally.Failed:N0} of {tally.Count:N0} samples failed, and are marked in samples.csv. ")
                + tally.FirstFailure;
        if (tally.Warned > 0)
            yield return Invariant($"{tally.Warned:N0} of {tally.Count:N0} samples leave the range of the equations, ")
                + $"and have a message in samples.csv. {tally.FirstWarning}";
        if (tally.Extrapolated > 0)
            yield return Invariant($"{tally.Extrapolated:N0} samples are outside the trained ranges, ")
                + "where neither the result nor its error estimate has been checked.";
        if (tally.Doubtful > 0)
            yield return Invariant($"The estimated error of {tally.Doubtful:N0} samples is well above the model's tolerance. ")
                + "Check the worst with 'solve'.";
    }

    /// <summary>Ends the command, and gives its exit status.</summary>
    public static ExitStatus Publish(Invocation run, Summary summary, ResultFolder results, ModelFile file, Tally tally)
    {
        summary.Input("model", file.Path, file.Digest);
        summary["samples"] = tally.Count;
        summary["failed_samples"] = tally.Failed;
        summary["warned_samples"] = tally.Warned;
        summary["statuses"] = Summary.ByName(tally.Statuses.Keys, tally.Statuses.Values.Select(count => (double)count));
        summary["estimated_error"] = tally.LargestError;
        summary["tolerance"] = file.Model.Tolerance;
        summary["threads"] = run.Threads;
        summary.Line(ErrorInWords("The largest estimated error", tally.LargestError, file.Model.Tolerance));
        foreach (string warning in Warnings(tally))
            run.Log.LogWarning("{Warning}", warning);
        summary.Publish(results);
        return tally.Failed > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }
}
