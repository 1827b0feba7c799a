namespace RomPetsc.Interop;

/// <summary>An error from PETSc, SLEPc or MPI, with the library's own message.</summary>
internal class PetscException(string message) : Exception(message);

/// <summary>PETSc is absent or does not fit. The message says what to install or run.</summary>
internal sealed class PetscUnavailableException(string message) : PetscException(message);
