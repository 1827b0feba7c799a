namespace RomPetsc.Cli;

/// <summary>What the process tells the shell.</summary>
internal enum ExitStatus
{
    Done = 0,
    Failed = 1,
    BadInput = 2,

    /// <summary>Also a tolerance that was not reached, or samples that failed.</summary>
    NotConverged = 3,
}
