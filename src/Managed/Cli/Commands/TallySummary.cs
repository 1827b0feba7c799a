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
        foreach (string warning in tally.Warnings(listed: true))
            run.Log.LogWarning("{Warning}", warning);
        RunSummary.AddCaveats(run, summary, file);
        summary.Publish(results);
        return tally.Failed > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }
}
