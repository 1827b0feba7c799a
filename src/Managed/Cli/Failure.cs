using RomPetsc.Cli.Terminal;
using RomPetsc.Interop;

namespace RomPetsc.Cli;

/// <summary>The one place where an exception becomes a message and an exit status.</summary>
internal static class Failure
{
    /// <summary>
    /// Most errors strike every rank at once. The others hold back for this long, so that rank 0 can report once and end the
    /// job; a rank that outlives the wait has failed alone, and speaks for itself.
    /// </summary>
    private static readonly TimeSpan WaitForRoot = TimeSpan.FromSeconds(5);

    /// <summary>Does not return in a job of several ranks that has started MPI: it aborts the job.</summary>
    public static ExitStatus Report(Exception error, Screen screen, bool verbose, int rank)
    {
        (ExitStatus status, IEnumerable<string> messages) = Describe(error);
        if (rank > 0)
            Thread.Sleep(WaitForRoot);
        foreach (string message in messages)
            screen.WriteLine(rank > 0 ? $"error on rank {rank}: {message}" : $"error: {message}");
        if (verbose)
            screen.WriteLine(error.ToString());

        // Finalising would wait for ranks that may never come.
        if (Petsc.IsRunning && Communicator.World.Size > 1)
            Communicator.World.Abort((int)status);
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
        InputException input => (ExitStatus.BadInput, input.Faults.Select(fault => PlainText.OneLine(fault.ToString()))),
        ConvergenceException => (ExitStatus.NotConverged, [error.Message]),
        OutOfMemoryException => (ExitStatus.Failed, ["Memory ran out. 'rompetsc check' shows how much a case needs."]),
        IOException or UnauthorizedAccessException or PetscException or PetscUnavailableException =>
            (ExitStatus.Failed, [error.Message]),
        _ => (ExitStatus.Failed, [$"{error.Message} This is a bug ({error.GetType().Name}); --verbose shows where it arose."]),
    };
}
