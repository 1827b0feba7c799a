namespace RomPetsc.Interop;

internal sealed unsafe partial class Mat
{
    /// <summary>
    /// A preallocated sparse matrix. Owned sizes are in entries. The counts give, for each owned block row, its blocks in
    /// this rank's columns and in the others'. <paramref name="blockStorage"/> asks for BAIJ, which only square blocks get;
    /// the rest are AIJ.
    /// </summary>
    public static Mat CreateSparse(
        Communicator communicator, int ownedRows, int ownedColumns, int rowBlockSize, int columnBlockSize,
        ReadOnlySpan<int> diagonalCounts, ReadOnlySpan<int> offDiagonalCounts, bool blockStorage)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(diagonalCounts.Length * rowBlockSize, ownedRows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(offDiagonalCounts.Length, diagonalCounts.Length);
        bool inBlocks = blockStorage && rowBlockSize == columnBlockSize;

        _p_Mat* created;
        Check(MatCreate(communicator.Handle, &created));
        Check(MatSetSizes(created, ownedRows, ownedColumns, PetscInt.Determine, PetscInt.Determine));
        Check(MatSetBlockSizes(created, rowBlockSize, columnBlockSize));
        fixed (byte* type = inBlocks ? "baij"u8 : "aij"u8)
            Check(MatSetType(created, type));

        var (height, width) = inBlocks ? (1, 1) : (rowBlockSize, columnBlockSize);
        long[] near = Expand(diagonalCounts, height, width), far = Expand(offDiagonalCounts, height, width);
        fixed (long* nearRoom = near, farRoom = far)
        {
            // PETSc ignores the calls that are for another type of matrix.
            PetscInt* diagonal = PetscInt.Pack(near, nearRoom), offDiagonal = PetscInt.Pack(far, farRoom);
            Check(MatSeqAIJSetPreallocation(created, 0, diagonal));
            Check(MatMPIAIJSetPreallocation(created, 0, diagonal, 0, offDiagonal));
            Check(MatSeqBAIJSetPreallocation(created, rowBlockSize, 0, diagonal));
            Check(MatMPIBAIJSetPreallocation(created, rowBlockSize, 0, diagonal, 0, offDiagonal));
        }
        return new Mat(created);
    }

    /// <summary>A square arrangement of matrices, which it shares rather than copies. Null is a block of zeros.</summary>
    public static Mat CreateNest(Communicator communicator, IndexSet[] fields, Mat?[] blocksRowMajor)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(blocksRowMajor.Length, fields.Length * fields.Length);
        var sets = stackalloc _p_IS*[fields.Length];
        for (int i = 0; i < fields.Length; i++)
            sets[i] = fields[i].Handle;
        var blocks = stackalloc _p_Mat*[blocksRowMajor.Length];
        for (int i = 0; i < blocksRowMajor.Length; i++)
            blocks[i] = blocksRowMajor[i] is { } block ? block.Handle : null;

        _p_Mat* created;
        Check(MatCreateNest(communicator.Handle, fields.Length, sets, fields.Length, sets, blocks, &created));
        return new Mat(created);
    }

    /// <summary>An assembled square matrix on this rank alone, with its own copy of the values.</summary>
    public static Mat CreateDense(int size, ReadOnlySpan<double> columnMajor)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columnMajor.Length, (long)size * size);
        _p_Mat* created;
        Check(MatCreateSeqDense(Communicator.Self.Handle, size, size, null, &created));
        double* values;
        Check(MatDenseGetArray(created, &values));
        columnMajor.CopyTo(new Span<double>(values, columnMajor.Length));
        Check(MatDenseRestoreArray(created, &values));
        var matrix = new Mat(created);
        matrix.Assemble();
        return matrix;
    }

    private static long[] Expand(ReadOnlySpan<int> blockCounts, int height, int width)
    {
        var counts = new long[blockCounts.Length * height];
        for (int row = 0; row < counts.Length; row++)
            counts[row] = (long)blockCounts[row / height] * width;
        return counts;
    }
}
