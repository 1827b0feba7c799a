using System.CommandLine;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Progress;

namespace RomPetsc.Cli;

/// <summary>One run of a command: what the user asked for, and the ways to answer. Only rank 0 is heard, bar errors.</summary>
internal sealed class Invocation
{
    private readonly ParseResult parsed;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly LineLogger log;

    public Invocation(ParseResult parsed, IReadOnlyList<string> petscArguments, Screen screen, int rank, int ranks)
    {
        (this.parsed, PetscArguments, Rank, Ranks) = (parsed, petscArguments, rank, ranks);
        bool quiet = Get(SharedOptions.Quiet), verbose = Get(SharedOptions.Verbose);
        if (quiet && verbose)
            throw new InputException("--quiet and --verbose contradict each other. Give one.");
        log = new LineLogger(
            screen, !IsRoot ? LogLevel.Error : quiet ? LogLevel.Warning : verbose ? LogLevel.Debug : LogLevel.Information);
        Progress = IsRoot && !quiet ? new ProgressDisplay(screen, TimeProvider.System) : NoProgress.Instance;
    }

    public string Command => parsed.CommandResult.Command.Name;

    /// <summary>The command line up to "--".</summary>
    public IEnumerable<string> Words => parsed.Tokens.Select(token => token.Value);

    public IReadOnlyList<string> PetscArguments { get; }

    /// <summary>As the launcher tells it; known before MPI starts.</summary>
    public int Rank { get; }

    public int Ranks { get; }

    public bool IsRoot => Rank == 0;

    /// <summary>A warning logged here on rank 0, before the results are published, also goes into summary and report.</summary>
    public ILogger Log => log;

    public IProgressSink Progress { get; }

    public IReadOnlyList<string> Warnings => log.Warnings;

    public int Threads => Math.Min(Get(SharedOptions.Threads) ?? int.MaxValue, Environment.ProcessorCount);

    public double ElapsedSeconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>The option's value, or its type's default if it was not given.</summary>
    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Required<T>(Option<T> option) => parsed.GetRequiredValue(option);

    public T Required<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    /// <summary>Logs the warnings that have not been logged yet.</summary>
    public void Warn(Findings findings)
    {
        foreach (Diagnostic warning in findings.Warnings)
            Log.LogWarning("{Warning}", PlainText.OneLine(warning.ToString()));
    }

    /// <summary>Logs new warnings, then throws if there are errors.</summary>
    public void Report(Findings findings)
    {
        Warn(findings);
        findings.ThrowIfErrors();
    }
}
