namespace RomPetsc.Interop;

/// <summary>
/// A PETSc object that is either ours to destroy or borrowed from another. Destroying is collective, so there is no
/// finalizer: the garbage collector would run it on one rank alone.
/// </summary>
internal abstract unsafe class PetscObject<T>(T* handle, IPetscObject? lender) : IPetscObject, IDisposable where T : unmanaged
{
    private bool isDisposed;

    public bool IsAlive => !isDisposed && (lender?.IsAlive ?? Petsc.IsRunning);

    /// <summary>Checked, because an optimised PETSc would crash on a stale handle.</summary>
    public T* Handle
    {
        get
        {
            ObjectDisposedException.ThrowIf(!IsAlive, this);
            return handle;
        }
    }

    /// <summary>Does nothing to a borrowed object.</summary>
    public virtual void Dispose()
    {
        if (lender is not null || !IsAlive)
            return;
        isDisposed = true;
        var target = (_p_PetscObject*)handle;
        Check(PetscObjectDestroy(&target));
    }
}

/// <summary>What a borrowed object needs to know of its lender.</summary>
internal interface IPetscObject
{
    bool IsAlive { get; }
}
