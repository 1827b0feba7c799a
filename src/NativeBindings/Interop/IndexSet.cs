namespace RomPetsc.Interop;

/// <summary>PETSc's IS: global indices, of which each rank holds a part.</summary>
internal sealed unsafe class IndexSet : PetscObject<_p_IS>
{
    private IndexSet(_p_IS* handle) : base(handle, null)
    {
    }

    /// <summary>Consecutive indices. <paramref name="count"/> and <paramref name="first"/> are in entries, not blocks.</summary>
    public static IndexSet Stride(Communicator communicator, int count, long first, int blockSize = 1)
    {
        _p_IS* handle;
        Check(ISCreateStride(communicator.Handle, count, PetscInt.Fit(first), 1, &handle));
        Check(ISSetBlockSize(handle, blockSize));
        return new IndexSet(handle);
    }
}
