using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace RomPetsc.Interop.Native;

/// <summary>Turns error codes into exceptions, and carries exceptions across native frames, which cannot be unwound.</summary>
internal static unsafe class Errors
{
    private const int PetscErrorInLibrary = 76;

    private static ExceptionDispatchInfo? carried;

    [StackTraceHidden]
    public static void Check(int code)
    {
        if (code != 0)
            Throw(code);
    }

    /// <summary>Keeps a callback's exception for the outer <see cref="Check"/>. The result makes PETSc return.</summary>
    public static int Carry(Exception error)
    {
        carried = ExceptionDispatchInfo.Capture(error);
        return PetscErrorInLibrary;
    }

    [DoesNotReturn]
    [StackTraceHidden]
    private static void Throw(int code)
    {
        string message = NativeText.Read(RomTakeError(code));
        Interlocked.Exchange(ref carried, null)?.Throw();
        throw new PetscException($"PETSc: {message}");
    }
}
