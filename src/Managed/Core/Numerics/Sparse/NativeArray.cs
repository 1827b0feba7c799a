using System.Runtime.InteropServices;

namespace RomPetsc.Numerics.Sparse;

/// <summary>Uncleared memory that begins at a cache line, may be longer than an array, and is given back at once.</summary>
internal sealed unsafe class NativeArray<T>(long length) : IDisposable
    where T : unmanaged
{
    public T* Start { get; private set; } = (T*)NativeMemory.AlignedAlloc((nuint)(Math.Max(1, length) * sizeof(T)), 64);

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
    }
}
