using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace RomPetsc.Interop.Native;

/// <summary>
/// Room for one of PETSc's integers, whose width is known only at run time. Pass its address to receive a value;
/// for an array, pass what <see cref="Pack"/> returns.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct PetscInt
{
    /// <summary>PETSC_DETERMINE.</summary>
    public const int Determine = -1;

    /// <summary>PETSC_DEFAULT.</summary>
    public const int Default = -2;

    private readonly long slot;

    public static bool IsWide { get; set; }

    public long Value => IsWide ? slot : (int)slot;

    public int Count => checked((int)Value);

    /// <summary>An entry of one of PETSc's own arrays.</summary>
    public static long At(PetscInt* array, long index) => IsWide ? ((long*)array)[index] : ((int*)array)[index];

    /// <summary>Lays indices out at PETSc's width in <paramref name="room"/>, which may be where they are now.</summary>
    public static PetscInt* Pack(ReadOnlySpan<long> indices, long* room)
    {
        if (IsWide)
        {
            indices.CopyTo(new Span<long>(room, indices.Length));
        }
        else
        {
            for (int i = 0; i < indices.Length; i++)
                ((int*)room)[i] = (int)Fit(indices[i]);
        }
        return (PetscInt*)room;
    }

    /// <summary>Returns the value if PETSc can hold it.</summary>
    public static long Fit(long value)
    {
        if (value != (int)value && !IsWide)
            ThrowTooLarge(value);
        return value;
    }

    [DoesNotReturn]
    private static void ThrowTooLarge(long value) => throw new PetscException(
        $"{value} does not fit the 32-bit indices of this PETSc. Build against one configured with --with-64-bit-indices.");
}
