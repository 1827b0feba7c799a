using System.Numerics;
using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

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

    /// <summary>A view of some rows.</summary>
    public virtual RowMajor<TValue> Slice(int firstRow, int rows) => new(rows, Columns, data, start + firstRow * Columns);

    /// <summary>A view of the first values in another shape.</summary>
    public virtual RowMajor<TValue> Reshaped(int rows, int columns) => new(rows, columns, data, StartOf(rows, columns));

    private protected int StartOf(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)rows * columns, Values.Length);
        return start;
    }
}

/// <summary>Makes long-lived matrices. They start on a cache line, so that no SIMD load straddles two, and never move.</summary>
internal static class RowMajor
{
    public static RowMajor<TValue> Aligned<TValue>(int rows, int columns)
        where TValue : unmanaged =>
        new(rows, columns, Allocate<TValue>(rows, columns, out int start), start);

    /// <summary>Every row starts on a cache line, and so may end in spare columns.</summary>
    public static RowMajor<TValue> Padded<TValue>(int rows, int columns)
        where TValue : unmanaged =>
        Aligned<TValue>(rows, Lanes<TValue>.RoundUp(columns));

    /// <summary>An aligned copy.</summary>
    public static RowMajor<TValue> Of<TValue>(Matrix matrix)
        where TValue : unmanaged, INumber<TValue>
    {
        RowMajor<TValue> copy = Aligned<TValue>(matrix.Rows, matrix.Columns);
        Dense.Convert<double, TValue>(matrix.Values, copy.Values);
        return copy;
    }

    public static unsafe TValue[] Allocate<TValue>(int rows, int columns, out int start)
        where TValue : unmanaged
    {
        int line = Lanes<TValue>.Tile;
        TValue[] buffer = GC.AllocateArray<TValue>(checked(rows * columns + line), pinned: true);
        start = (line - (int)((nuint)Unsafe.AsPointer(ref buffer[0]) / (nuint)sizeof(TValue) % (nuint)line)) % line;
        return buffer;
    }
}
