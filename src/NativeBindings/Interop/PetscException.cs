namespace RomPetsc;

/// <summary>An error from PETSc, SLEPc or MPI, with the library's own message.</summary>
public class PetscException : Exception
{
    internal PetscException(string message)
        : base(message) { }
}

/// <summary>PETSc is absent or does not fit. The message says what to install or run.</summary>
public sealed class PetscUnavailableException : PetscException
{
    internal PetscUnavailableException(string message)
        : base(message) { }
}
