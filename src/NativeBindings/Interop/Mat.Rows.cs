using static RomPetsc.Interop.Native.PetscBool;

namespace RomPetsc.Interop;

// The compressed rows of an assembled AIJ matrix, in the block whose rows and columns this rank owns.
internal sealed unsafe partial class Mat
{
    private _p_Mat* OwnBlock
    {
        get
        {
            _p_Mat* block;
            Check(MatGetDiagonalBlock(Handle, &block));
            return block;
        }
    }

    /// <summary>
    /// Where each row's columns begin, and those columns in rising order, counted from the rank's first. If the matrix consists
    /// of full blocks of some height and width, rows and columns can be counted in those.
    /// </summary>
    public (int[] Starts, int[] Columns) OwnPattern(int height = 1, int width = 1)
    {
        using var rows = new Pattern(OwnBlock);
        int[] starts = new int[rows.Count / height + 1];
        int[] columns = new int[checked((int)(rows.Start(rows.Count) / (height * width)))];
        for (int row = 0, next = 0; row < starts.Length - 1; starts[++row] = next)
        {
            for (long entry = rows.Start(row * height), end = rows.Start(row * height + 1); entry < end; entry += width)
                columns[next++] = rows.Column(entry) / width;
        }
        return (starts, columns);
    }

    /// <summary>Whether this is the <see cref="OwnPattern"/>, counted in entries.</summary>
    public bool HasOwnPattern(ReadOnlySpan<int> starts, ReadOnlySpan<int> columns)
    {
        using var rows = new Pattern(OwnBlock);
        bool isSame = starts.Length == rows.Count + 1;
        for (int row = 0; row < starts.Length && isSame; row++)
            isSame = starts[row] == rows.Start(row);
        for (int entry = 0; entry < columns.Length && isSame; entry++)
            isSame = columns[entry] == rows.Column(entry);
        return isSame;
    }

    /// <summary>
    /// Gives the matrix a quicker product, where its blocks have two or three rows and columns. All its entries must have been
    /// set in whole blocks, and it must have been assembled.
    /// </summary>
    public void MultiplyByBlocks() => Check(RomMatMultiplyByBlocks(Handle));

    /// <summary>The values in the order of the <see cref="OwnPattern"/>, which must not be changed.</summary>
    public Access ReadOwn() => new(OwnBlock, writes: false);

    /// <summary>Likewise, to change. The matrix must be assembled afterwards.</summary>
    public Access WriteOwn() => new(OwnBlock, writes: true);

    /// <summary>A loan of the matrix's memory. Dispose of it before PETSc uses the matrix again.</summary>
    internal readonly ref struct Access : IDisposable
    {
        private readonly _p_Mat* matrix;
        private readonly bool writes;

        public Access(_p_Mat* matrix, bool writes)
        {
            double* array;
            Check(writes ? MatSeqAIJGetArray(matrix, &array) : MatSeqAIJGetArrayRead(matrix, &array));
            this.matrix = matrix;
            this.writes = writes;
            Values = array;
        }

        public double* Values { get; }

        public void Dispose()
        {
            double* array = Values;
            Check(writes ? MatSeqAIJRestoreArray(matrix, &array) : MatSeqAIJRestoreArrayRead(matrix, &array));
        }
    }

    private readonly ref struct Pattern : IDisposable
    {
        private readonly _p_Mat* matrix;
        private readonly PetscInt* starts, columns;

        public Pattern(_p_Mat* matrix)
        {
            PetscInt count;
            PetscInt* ofRows, ofEntries;
            PetscBool done;
            Check(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &count, &ofRows, &ofEntries, &done));
            if (done == PETSC_FALSE)
                throw new PetscException("This type of matrix does not show its rows.");
            this.matrix = matrix;
            starts = ofRows;
            columns = ofEntries;
            Count = count.Count;
        }

        public int Count { get; }

        public long Start(int row) => PetscInt.At(starts, row);

        public int Column(long entry) => (int)PetscInt.At(columns, entry);

        public void Dispose()
        {
            PetscInt count;
            PetscInt* ofRows = starts, ofEntries = columns;
            PetscBool done;
            Check(MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &count, &ofRows, &ofEntries, &done));
        }
    }
}
