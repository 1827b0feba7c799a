using RomPetsc.Cli.Terminal;
using RomPetsc.Interop;
using RomPetsc.Output;

namespace RomPetsc.Cli;

/// <summary>The one place where an exception becomes a message and an exit status.</summary>
internal static class Failure
{
    /// <summary>Most errors strike every rank at once. A rank that is still alone after this long speaks for itself.</summary>
    private static readonly TimeSpan WaitForOthers = TimeSpan.FromSeconds(5);

    /// <summary>
    /// An exception filter, which aborts the job if only some ranks have failed. It must act before the stack unwinds,
    /// since disposing of PETSc's objects would wait for the other ranks.
    /// </summary>
    public static bool IsShared(Exception error, Screen screen, bool verbose)
    {
        if (Petsc.IsRunning && Communicator.World.Size > 1 && !Communicator.World.AllArrive(WaitForOthers))
            Communicator.World.Abort((int)Show(error, screen, verbose, $"error on rank {Communicator.World.Rank}"));
        return true;
    }

    public static ExitStatus Report(Exception error, Screen screen, bool verbose, int launcherRank)
    {
        int rank = Petsc.IsRunning ? Communicator.World.Rank : launcherRank;

        // Before MPI has started, the launcher ends the other ranks once rank 0 has reported.
        if (rank > 0 && !Petsc.IsRunning)
            Thread.Sleep(WaitForOthers);
        ExitStatus status = rank > 0 && Petsc.IsRunning
            ? Describe(error).Status
            : Show(error, screen, verbose, rank > 0 ? $"error on rank {rank}" : "error");
        try
        {
            Petsc.Stop();
        }
        catch (PetscException further)
        {
            screen.WriteLine($"error: {further.Message}");
        }
        return status;
    }

    public static (ExitStatus Status, IEnumerable<string> Messages) Describe(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        InputException input =>
            (ExitStatus.BadInput, input.Diagnostics.Select(diagnostic => PlainText.OneLine(diagnostic.ToString()))),
        ConvergenceException => (ExitStatus.NotConverged, [error.Message]),
        OutOfMemoryException => (ExitStatus.Failed, ["Memory ran out. 'rompetsc check' shows how much a case needs."]),
        _ when FileErrors.IsTooLarge(error) => (ExitStatus.Failed, [$"A file cannot be written: {FileErrors.Reason(error)}"]),
        IOException or UnauthorizedAccessException or PetscException or PetscUnavailableException =>
            (ExitStatus.Failed, [error.Message]),
        _ => (ExitStatus.Failed, [$"{error.Message} This is a bug ({error.GetType().Name}); --verbose shows where it arose."]),
    };

    private static ExitStatus Show(Exception error, Screen screen, bool verbose, string heading)
    {
        (ExitStatus status, IEnumerable<string> messages) = Describe(error);
        foreach (string message in messages)
            screen.WriteLine($"{heading}: {message}");
        if (verbose)
            screen.WriteLine(error.ToString());
        return status;
    }
}
