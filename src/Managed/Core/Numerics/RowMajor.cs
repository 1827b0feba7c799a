namespace RomPetsc.Numerics;

/// <summary>The values of a dense matrix, row after row, in double or in single precision.</summary>
internal class RowMajor<TValue>
    where TValue : unmanaged
{
    private protected readonly TValue[] data;
    private protected readonly int start;

    public RowMajor(int rows, int columns, TValue[] data, int start = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows | columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(data.Length - start, (long)rows * columns);
        (Rows, Columns, this.data, this.start) = (rows, columns, data, start);
    }

    public int Rows { get; }

    public int Columns { get; }

    public Span<TValue> Values => data.AsSpan(start, Rows * Columns);

    public ref TValue this[int row, int column] => ref data[start + row * Columns + column];

    public Span<TValue> this[int row] => data.AsSpan(start + row * Columns, Columns);
}
