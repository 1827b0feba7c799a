namespace RomPetsc;

/// <summary>The input was usable, but an iteration did not converge or a tolerance was not reached.</summary>
public sealed class ConvergenceException : Exception
{
    internal ConvergenceException(string message, Exception? cause = null)
        : base(message, cause) { }
}
