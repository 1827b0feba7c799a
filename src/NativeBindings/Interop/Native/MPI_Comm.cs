using System.Runtime.InteropServices;

namespace RomPetsc.Interop.Native;

/// <summary>A pointer in Open MPI and an int in MPICH. Either is passed in one register, and only native code reads it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct MPI_Comm
{
    private readonly nint handle;
}
