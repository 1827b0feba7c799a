using static RomPetsc.Interop.Native.MatReuse;

namespace RomPetsc.Interop;

/// <summary>A distributed matrix. Each rank owns a consecutive range of rows.</summary>
internal sealed unsafe partial class Mat : PetscObject<_p_Mat>
{
    private readonly int valuesPerBlock;
    private long[] packedIndices = [];

    public Mat(_p_Mat* handle, IPetscObject? lender = null) : base(handle, lender)
    {
        PetscInt rows, columns;
        Check(MatGetBlockSizes(handle, &rows, &columns));
        (BlockHeight, valuesPerBlock) = (rows.Count, rows.Count * columns.Count);
    }

    public int BlockHeight { get; }

    /// <summary>
    /// Adds a dense patch, stored row by row, at global block indices. Negative indices are skipped, and rows may belong
    /// to other ranks.
    /// </summary>
    public void Add(ReadOnlySpan<long> blockRows, ReadOnlySpan<long> blockColumns, ReadOnlySpan<double> rowMajor) =>
        SetValues(blockRows, blockColumns, rowMajor, InsertMode.ADD_VALUES);

    /// <summary>As <see cref="Add"/>, but replaces. Call <see cref="Assemble"/> between the two kinds.</summary>
    public void Insert(ReadOnlySpan<long> blockRows, ReadOnlySpan<long> blockColumns, ReadOnlySpan<double> rowMajor) =>
        SetValues(blockRows, blockColumns, rowMajor, InsertMode.INSERT_VALUES);

    /// <summary>Clears the values and keeps the pattern.</summary>
    public void Zero() => Check(MatZeroEntries(Handle));

    /// <summary>Collective. The first assembly fixes the pattern. A nest assembles its blocks.</summary>
    public void Assemble()
    {
        Check(MatAssemblyBegin(Handle, MatAssemblyType.MAT_FINAL_ASSEMBLY));
        Check(MatAssemblyEnd(Handle, MatAssemblyType.MAT_FINAL_ASSEMBLY));
    }

    /// <summary>y = A x.</summary>
    public void Multiply(Vec x, Vec y) => Check(MatMult(Handle, x.Handle, y.Handle));

    /// <summary>y = Aᵀ x.</summary>
    public void MultiplyTransposed(Vec x, Vec y) => Check(MatMultTranspose(Handle, x.Handle, y.Handle));

    /// <summary>A ⊗ I: applies this matrix to each of n interleaved components, without copying it.</summary>
    public Mat ExpandComponents(int n)
    {
        _p_Mat* created;
        Check(MatCreateMAIJ(Handle, n, &created));
        return new Mat(created);
    }

    /// <summary>A copy in compressed rows (AIJ), which direct solvers need in place of a nest.</summary>
    public Mat ToSparse() => new(Convert(MAT_INITIAL_MATRIX, null));

    /// <summary>Refreshes a copy made by <see cref="ToSparse"/>. The pattern must not have changed.</summary>
    public void UpdateFrom(Mat nest) => nest.Convert(MAT_REUSE_MATRIX, Handle);

    /// <summary>Pᵀ A P.</summary>
    public Mat Galerkin(Mat interpolation)
    {
        _p_Mat* created;
        Check(MatPtAP(Handle, interpolation.Handle, MAT_INITIAL_MATRIX, PetscInt.Default, &created));

        // PETSc would keep A P for a later product, and that is several times the size of the result.
        Check(MatProductClear(created));
        return new Mat(created);
    }

    /// <summary>Holds for later assemblies too.</summary>
    public void MarkSymmetricPositiveDefinite() => Check(RomMatMarkPositiveDefinite(Handle));

    /// <summary>The modes that algebraic multigrid keeps on its coarse levels. The vectors must not change afterwards.</summary>
    public void SetNearNullSpace(Vec[] orthonormal)
    {
        var vectors = stackalloc _p_Vec*[orthonormal.Length];
        for (int i = 0; i < orthonormal.Length; i++)
            vectors[i] = orthonormal[i].Handle;
        MPI_Comm communicator = default;
        Check(PetscObjectGetComm((_p_PetscObject*)Handle, &communicator));
        _p_MatNullSpace* space;
        Check(MatNullSpaceCreate(communicator, PetscBool.PETSC_FALSE, orthonormal.Length, vectors, &space));
        HandOver(space);
    }

    /// <summary>The near null space of elasticity, from nodal coordinates whose block size is the dimension.</summary>
    public void SetRigidBodyModes(Vec coordinates)
    {
        _p_MatNullSpace* space;
        Check(MatNullSpaceCreateRigidBody(coordinates.Handle, &space));
        HandOver(space);
    }

    private void HandOver(_p_MatNullSpace* space)
    {
        Check(MatSetNearNullSpace(Handle, space));
        Check(MatNullSpaceDestroy(&space));
    }

    private _p_Mat* Convert(MatReuse reuse, _p_Mat* target)
    {
        fixed (byte* type = "aij"u8)
            Check(MatConvert(Handle, type, reuse, &target));
        return target;
    }

    private void SetValues(ReadOnlySpan<long> rows, ReadOnlySpan<long> columns, ReadOnlySpan<double> values, InsertMode mode)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (long)rows.Length * columns.Length * valuesPerBlock);
        if (packedIndices.Length < rows.Length + columns.Length)
            packedIndices = new long[2 * (rows.Length + columns.Length)];
        fixed (long* room = packedIndices)
        fixed (double* start = values)
        {
            PetscInt* packedRows = PetscInt.Pack(rows, room), packedColumns = PetscInt.Pack(columns, room + rows.Length);
            Check(MatSetValuesBlocked(Handle, rows.Length, packedRows, columns.Length, packedColumns, start, mode));
        }
    }
}
