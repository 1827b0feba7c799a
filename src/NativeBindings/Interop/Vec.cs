using static RomPetsc.Interop.Native.InsertMode;
using static RomPetsc.Interop.Native.ScatterMode;

namespace RomPetsc.Interop;

/// <summary>A distributed vector. Each rank owns a consecutive range, and may keep ghosts: copies of others' entries.</summary>
internal sealed unsafe class Vec(_p_Vec* handle, IPetscObject? lender = null) : PetscObject<_p_Vec>(handle, lender)
{
    public int OwnedSize => LocalSize(Handle);

    public long FirstOwned
    {
        get
        {
            PetscInt first, end;
            Check(VecGetOwnershipRange(Handle, &first, &end));
            return first.Value;
        }
    }

    /// <summary>A vector of zeros. <paramref name="ownedSize"/> is in entries, not blocks.</summary>
    public static Vec Create(Communicator communicator, int ownedSize, int blockSize = 1)
    {
        _p_Vec* created;
        Check(communicator.Size == 1
            ? VecCreateSeq(communicator.Handle, ownedSize, &created)
            : VecCreateMPI(communicator.Handle, ownedSize, PetscInt.Fit(communicator.Sum((long)ownedSize)), &created));
        Check(VecSetBlockSize(created, blockSize));
        return new Vec(created);
    }

    public static Vec CreateGhosted(Communicator communicator, int ownedSize, ReadOnlySpan<long> ghosts)
    {
        long size = PetscInt.Fit(communicator.Sum((long)ownedSize));
        _p_Vec* created;
        fixed (long* room = new long[ghosts.Length])
            Check(VecCreateGhost(communicator.Handle, ownedSize, size, ghosts.Length, PetscInt.Pack(ghosts, room), &created));
        return new Vec(created);
    }

    /// <summary>The owned entries, which must not be changed.</summary>
    public Access Read() => new(Handle, null, writes: false);

    /// <summary>The owned entries, to read and change.</summary>
    public Access Write() => new(Handle, null, writes: true);

    /// <summary>The owned entries and then the ghosts, to read and change.</summary>
    public Access WithGhosts()
    {
        _p_Vec* local;
        Check(VecGhostGetLocalForm(Handle, &local));
        return local is not null
            ? new(local, Handle, writes: true)
            : throw new InvalidOperationException("The vector has no ghosts.");
    }

    /// <summary>Sets each ghost to its owner's value.</summary>
    public void ShareWithGhosts() => UpdateGhosts(INSERT_VALUES, SCATTER_FORWARD);

    public void AddGhostsToOwners() => UpdateGhosts(ADD_VALUES, SCATTER_REVERSE);

    /// <summary>A vector with the same layout and ghosts. The values are not copied.</summary>
    public Vec Duplicate()
    {
        _p_Vec* created;
        Check(VecDuplicate(Handle, &created));
        return new Vec(created);
    }

    /// <summary>Copies the owned entries.</summary>
    public void CopyTo(Vec target) => Check(VecCopy(Handle, target.Handle));

    public double Norm()
    {
        double norm;
        Check(VecNorm(Handle, NormType.NORM_2, &norm));
        return norm;
    }

    private static int LocalSize(_p_Vec* vector)
    {
        PetscInt size;
        Check(VecGetLocalSize(vector, &size));
        return size.Count;
    }

    private void UpdateGhosts(InsertMode mode, ScatterMode direction)
    {
        Check(VecGhostUpdateBegin(Handle, mode, direction));
        Check(VecGhostUpdateEnd(Handle, mode, direction));
    }

    /// <summary>A loan of the vector's memory. Dispose of it before PETSc uses the vector again.</summary>
    internal readonly ref struct Access : IDisposable
    {
        private readonly _p_Vec* vector, ghosted;
        private readonly double* start;
        private readonly bool writes;

        public Access(_p_Vec* vector, _p_Vec* ghosted, bool writes)
        {
            double* array;
            Check(writes ? VecGetArray(vector, &array) : VecGetArrayRead(vector, &array));
            this.vector = vector;
            this.ghosted = ghosted;
            this.writes = writes;
            start = array;
            Values = new Span<double>(array, LocalSize(vector));
        }

        public Span<double> Values { get; }

        public void Dispose()
        {
            double* array = start;
            _p_Vec* local = vector;
            Check(writes ? VecRestoreArray(local, &array) : VecRestoreArrayRead(local, &array));
            if (ghosted is not null)
                Check(VecGhostRestoreLocalForm(ghosted, &local));
        }
    }
}
