using System.CommandLine;
using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Interop;
using RomPetsc.Progress;

namespace RomPetsc.Cli;

/// <summary>One run of a command: what the user asked for, and the ways to answer. Only rank 0 is heard, bar errors.</summary>
internal sealed class Invocation
{
    private readonly ParseResult parsed;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Screen screen;
    private readonly LineLogger log;

    public Invocation(ParseResult parsed, IReadOnlyList<string> petscArguments, Screen screen, int rank, int ranks)
    {
        (this.parsed, PetscArguments, this.screen) = (parsed, petscArguments, screen);
        log = new LineLogger(screen, LogLevel.Error);
        if (Get(SharedOptions.Quiet) && Get(SharedOptions.Verbose))
            throw new InputException("--quiet and --verbose contradict each other. Give one.");
        TakePlace(rank, ranks);
    }

    public string Command => parsed.CommandResult.Command.Name;

    /// <summary>The command line up to "--".</summary>
    public IEnumerable<string> Words => parsed.Tokens.Select(token => token.Value);

    public IReadOnlyList<string> PetscArguments { get; }

    /// <summary>Guessed from the launcher's variables until MPI has started.</summary>
    public int Rank { get; private set; }

    public int Ranks { get; private set; }

    public bool IsRoot => Rank == 0;

    /// <summary>A warning logged here on rank 0, before the results are published, also goes into summary and report.</summary>
    public ILogger Log => log;

    public IProgressSink Progress { get; private set; } = NoProgress.Instance;

    public IReadOnlyList<string> Warnings => log.Warnings;

    public int Threads => Math.Min(Get(SharedOptions.Threads) ?? int.MaxValue, Environment.ProcessorCount);

    public double ElapsedSeconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    public void StartPetsc()
    {
        Petsc.Start(PetscArguments);
        TakePlace(Communicator.World.Rank, Communicator.World.Size);
    }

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

    private void TakePlace(int rank, int ranks)
    {
        (Rank, Ranks) = (rank, ranks);
        bool quiet = Get(SharedOptions.Quiet), verbose = Get(SharedOptions.Verbose);
        log.Least = !IsRoot ? LogLevel.Error : quiet ? LogLevel.Warning : verbose ? LogLevel.Debug : LogLevel.Information;
        Progress = IsRoot && !quiet ? new ProgressDisplay(screen, TimeProvider.System) : NoProgress.Instance;
    }
}
