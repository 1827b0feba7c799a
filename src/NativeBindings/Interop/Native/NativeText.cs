using System.Runtime.InteropServices;
using System.Runtime.InteropServices.Marshalling;

namespace RomPetsc.Interop.Native;

/// <summary>A string as C sees it, for the length of a call.</summary>
internal readonly unsafe ref struct NativeText(string? text) : IDisposable
{
    private readonly byte* bytes = Utf8StringMarshaller.ConvertToUnmanaged(text);

    public static implicit operator byte*(NativeText text) => text.bytes;

    public static string Read(byte* text) => Utf8StringMarshaller.ConvertToManaged(text) ?? "";

    /// <summary>A null-terminated argument list. It is never freed, because PETSc keeps the pointers.</summary>
    public static byte** Arguments(IReadOnlyList<string> words)
    {
        var list = (byte**)NativeMemory.AllocZeroed((nuint)words.Count + 1, (nuint)sizeof(byte*));
        for (int i = 0; i < words.Count; i++)
            list[i] = Utf8StringMarshaller.ConvertToUnmanaged(words[i]);
        return list;
    }

    public void Dispose() => Utf8StringMarshaller.Free(bytes);
}
