using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Dense linear algebra on row-major spans. Lengths are checked here, once; the loops are kernels.
/// The generic methods work on doubles or on singles.
/// </summary>
internal static unsafe class Dense
{
    // Long rows are taken in pieces of this many bytes, so that the pieces in use stay in the cache.
    private const int PieceBytes = 72 * Lanes.TileBytes;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double dot = 0;
        fixed (double* left = a[..b.Length], right = b)
            Lanes.Run(new DenseKernels.Dot(left, right, b.Length, &dot));
        return dot;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
            sum += value;
        return sum;
    }

    /// <summary>NaN if any value is.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static TValue MaxMagnitude<TValue>(ReadOnlySpan<TValue> x)
        where TValue : unmanaged, INumber<TValue>
    {
        ReadOnlySpan<Vector<TValue>> packs = MemoryMarshal.Cast<TValue, Vector<TValue>>(x);
        Vector<TValue> largest = default;
        foreach (Vector<TValue> pack in packs)
            largest = Vector.Max(largest, Vector.Abs(pack));
        TValue most = TValue.Zero;
        for (int lane = 0; lane < Vector<TValue>.Count; lane++)
            most = TValue.Max(most, largest[lane]);
        foreach (TValue value in x[(packs.Length * Vector<TValue>.Count)..])
            most = TValue.Max(most, TValue.Abs(value));
        return most;
    }

    /// <summary>y += a·x.</summary>
    public static void AddScaled<TValue>(double a, ReadOnlySpan<TValue> x, Span<TValue> y)
        where TValue : unmanaged, INumber<TValue>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (TValue* from = x, to = y)
            Lanes<TValue>.Run(new DenseKernels.AddScaled<TValue>(a, from, to, y.Length));
    }

    [MethodImpl(Lanes.Kernel)]
    public static void Scale<TValue>(double factor, Span<TValue> x)
        where TValue : unmanaged, INumber<TValue> =>
        TensorPrimitives.Multiply(x, TValue.CreateTruncating(factor), x);

    /// <summary>Givens' rotation: (x, y) becomes (cos·x + sin·y, cos·y − sin·x).</summary>
    public static void Rotate<TValue>(double cos, double sin, Span<TValue> x, Span<TValue> y)
        where TValue : unmanaged, INumber<TValue>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (TValue* first = x, second = y)
            Lanes<TValue>.Run(new DenseKernels.Rotate<TValue>(cos, sin, first, second, x.Length));
    }

    /// <summary>sum += a∘b, value by value.</summary>
    public static void AddProducts(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        fixed (double* left = a[..sum.Length], right = b[..sum.Length], to = sum)
            Lanes.Run(new DenseKernels.AddProducts(left, right, to, sum.Length));
    }

    /// <summary>Likewise for one a with each of some rows of whole tiles. The rows and their sums lie a stride apart.</summary>
    public static void AddProductsWithRows<TValue>(
        ReadOnlySpan<TValue> a, ReadOnlySpan<TValue> rows, int stride, Span<TValue> sums, int sumStride, int count)
        where TValue : unmanaged
    {
        if (count == 0)
            return;
        fixed (TValue* left = a, right = rows[..((count - 1) * stride + a.Length)],
            to = sums[..((count - 1) * sumStride + a.Length)])
        {
            Lanes<TValue>.Run(new DenseKernels.AddProductsWithRows<TValue>(left, a.Length, right, stride, to, sumStride, count));
        }
    }

    /// <summary>Whether all values are zero, of either sign. They must fill whole tiles.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static bool IsZero<TValue>(ReadOnlySpan<TValue> x)
        where TValue : unmanaged
    {
        foreach (Vector<TValue> pack in MemoryMarshal.Cast<TValue, Vector<TValue>>(x))
        {
            if (pack != Vector<TValue>.Zero)
                return false;
        }
        return true;
    }

    /// <summary>Copies doubles to singles or back, or to their own type.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> from, Span<TTo> to)
        where TFrom : unmanaged, INumber<TFrom>
        where TTo : unmanaged, INumber<TTo> =>
        TensorPrimitives.ConvertTruncating(from, to);

    /// <summary>sum += factor·Σᵢ weightsᵢ·rowᵢ, over the first rows of the matrix.</summary>
    public static void AddRowCombination<TValue>(
        ReadOnlySpan<TValue> weights, ReadOnlySpan<TValue> matrix, Span<TValue> sum, double factor = 1)
        where TValue : unmanaged, INumber<TValue>
    {
        fixed (TValue* factors = weights, rows = matrix[..checked(weights.Length * sum.Length)], to = sum)
            Lanes<TValue>.Run(new RowCombination<TValue>(factor, factors, weights.Length, rows, sum.Length, to, sum.Length));
    }

    /// <summary>Likewise, with only the columns from this one on that the sum has room for.</summary>
    public static void AddRowCombination(ReadOnlySpan<double> weights, Matrix matrix, int firstColumn, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstColumn + sum.Length, matrix.Columns);
        fixed (double* factors = weights, rows = matrix.Values[..(weights.Length * matrix.Columns)], to = sum)
            Lanes.Run(new RowCombination<double>(1, factors, weights.Length, rows + firstColumn, matrix.Columns, to, sum.Length));
    }

    /// <summary>dotsᵢ += rowᵢ·x, over the first rows of the matrix.</summary>
    public static void AddRowDots<TValue>(ReadOnlySpan<TValue> matrix, ReadOnlySpan<TValue> x, Span<TValue> dots)
        where TValue : unmanaged, INumber<TValue>
    {
        fixed (TValue* rows = matrix[..checked(dots.Length * x.Length)], vector = x, to = dots)
            Lanes<TValue>.Run(new RowDots<TValue>(rows, dots.Length, x.Length, vector, x.Length, to));
    }

    /// <summary>Likewise, over as many first columns as x has values.</summary>
    public static void AddRowDots(Matrix matrix, ReadOnlySpan<double> x, Span<double> dots)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(x.Length, matrix.Columns);
        fixed (double* rows = matrix.Values[..(dots.Length * matrix.Columns)], vector = x, to = dots)
            Lanes.Run(new RowDots<double>(rows, dots.Length, matrix.Columns, vector, x.Length, to));
    }

    /// <summary>products[i·stride + j] += aᵢ·bⱼ, for rows of the given length, over all their columns or some.</summary>
    public static void AddRowProducts<TValue>(
        ReadOnlySpan<TValue> a, int rowsOfA, ReadOnlySpan<TValue> b, int rowsOfB, int length, Span<TValue> products, int stride,
        Range? columns = null)
        where TValue : unmanaged, INumber<TValue>
    {
        var (start, used) = (columns ?? ..).GetOffsetAndLength(length);
        if (rowsOfA == 0 || rowsOfB == 0)
            return;
        fixed (TValue* left = a[..checked(rowsOfA * length)], right = b[..checked(rowsOfB * length)],
            to = products[..checked((rowsOfA - 1) * stride + rowsOfB)])
        {
            for (int first = start, piece = PieceBytes / sizeof(TValue); first < start + used; first += piece)
            {
                Lanes<TValue>.Run(new RowProducts<TValue>(
                    left + first, rowsOfA, right + first, rowsOfB, length, Math.Min(piece, start + used - first), to, stride));
            }
        }
    }

    /// <summary>c += factor·a·b. The rows of the first factor may be padded.</summary>
    public static void AddProduct<TValue>(double factor, RowMajor<TValue> a, RowMajor<TValue> b, RowMajor<TValue> c)
        where TValue : unmanaged, INumber<TValue>
    {
        if ((a.Columns != b.Rows && a.Columns != Lanes<TValue>.RoundUp(b.Rows)) || a.Rows != c.Rows || b.Columns != c.Columns)
            throw new ArgumentException("The matrices' shapes do not fit.");
        fixed (TValue* weights = a.Values, rows = b.Values, to = c.Values)
        {
            for (int first = 0, piece = PieceBytes / sizeof(TValue); first < b.Columns; first += piece)
            {
                int count = Math.Min(piece, b.Columns - first);
                Lanes<TValue>.Run(new MatrixProduct<TValue>(
                    factor, weights, a.Columns, rows + first, b.Columns, to + first, c.Columns, a.Rows, b.Rows, count));
            }
        }
    }
}
