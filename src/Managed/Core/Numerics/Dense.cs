using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Dense linear algebra on row-major spans. Lengths are checked here, once; the loops are kernels.
/// A matrix of a generic type holds doubles or singles, and the arithmetic is in doubles either way.
/// </summary>
internal static unsafe class Dense
{
    // Long rows are taken in pieces of this many values, so that the pieces in use stay in the cache.
    private const int Piece = 576;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double dot = 0;
        AddRowDots(a, b, new Span<double>(ref dot));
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
    public static double MaxMagnitude(ReadOnlySpan<double> x)
    {
        double largest = 0, sum = 0;
        foreach (double value in x)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
            sum += value;
        }
        return double.IsNaN(sum) ? sum : largest;
    }

    /// <summary>y += a·x.</summary>
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (double* from = x, to = y)
            Lanes.Run(new DenseKernels.AddScaled(a, from, to, y.Length));
    }

    public static void Scale(double factor, Span<double> x)
    {
        foreach (ref double value in x)
            value *= factor;
    }

    /// <summary>Givens' rotation: (x, y) becomes (cos·x + sin·y, cos·y − sin·x).</summary>
    public static void Rotate(double cos, double sin, Span<double> x, Span<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (double* first = x, second = y)
            Lanes.Run(new DenseKernels.Rotate(cos, sin, first, second, x.Length));
    }

    /// <summary>sum += a∘b, value by value.</summary>
    public static void AddProducts(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        fixed (double* left = a[..sum.Length], right = b[..sum.Length], to = sum)
            Lanes.Run(new DenseKernels.AddProducts(left, right, to, sum.Length));
    }

    /// <summary>sum += Σᵢ weightsᵢ·rowᵢ, over the first rows of the matrix.</summary>
    public static void AddRowCombination<TValue>(ReadOnlySpan<double> weights, ReadOnlySpan<TValue> matrix, Span<double> sum)
        where TValue : unmanaged
    {
        fixed (double* factors = weights, to = sum)
        fixed (TValue* rows = matrix[..checked(weights.Length * sum.Length)])
            Lanes.Run(new RowCombination<TValue>(1, factors, weights.Length, rows, sum.Length, to, sum.Length));
    }

    /// <summary>Likewise, with only the columns from this one on that the sum has room for.</summary>
    public static void AddRowCombination(ReadOnlySpan<double> weights, Matrix matrix, int firstColumn, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstColumn + sum.Length, matrix.Columns);
        fixed (double* factors = weights, rows = matrix.Values[..(weights.Length * matrix.Columns)], to = sum)
            Lanes.Run(new RowCombination<double>(1, factors, weights.Length, rows + firstColumn, matrix.Columns, to, sum.Length));
    }

    /// <summary>dotsᵢ += rowᵢ·x, over the first rows of the matrix.</summary>
    public static void AddRowDots<TValue>(ReadOnlySpan<TValue> matrix, ReadOnlySpan<double> x, Span<double> dots)
        where TValue : unmanaged
    {
        fixed (double* vector = x, to = dots)
        fixed (TValue* rows = matrix[..checked(dots.Length * x.Length)])
            Lanes.Run(new RowDots<TValue>(rows, dots.Length, x.Length, vector, x.Length, to));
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
        ReadOnlySpan<TValue> a, int rowsOfA, ReadOnlySpan<double> b, int rowsOfB, int length, Span<double> products, int stride,
        Range? columns = null)
        where TValue : unmanaged
    {
        var (start, used) = (columns ?? ..).GetOffsetAndLength(length);
        if (rowsOfA == 0 || rowsOfB == 0)
            return;
        fixed (double* right = b[..checked(rowsOfB * length)], to = products[..checked((rowsOfA - 1) * stride + rowsOfB)])
        fixed (TValue* left = a[..checked(rowsOfA * length)])
        {
            for (int first = start; first < start + used; first += Piece)
            {
                int count = Math.Min(Piece, start + used - first);
                Lanes.Run(new RowProducts<TValue>(left + first, rowsOfA, right + first, rowsOfB, length, count, to, stride));
            }
        }
    }

    /// <summary>c += factor·a·b. The first factor may be <see cref="Matrix.Padded"/>.</summary>
    public static void AddProduct<TValue>(double factor, Matrix a, RowMajor<TValue> b, Matrix c)
        where TValue : unmanaged
    {
        if ((a.Columns != b.Rows && a.Columns != Lanes.RoundUp(b.Rows)) || a.Rows != c.Rows || b.Columns != c.Columns)
            throw new ArgumentException("The matrices' shapes do not fit.");
        fixed (double* weights = a.Values, to = c.Values)
        fixed (TValue* rows = b.Values)
        {
            for (int first = 0; first < b.Columns; first += Piece)
            {
                int count = Math.Min(Piece, b.Columns - first);
                Lanes.Run(new MatrixProduct<TValue>(
                    factor, weights, a.Columns, rows + first, b.Columns, to + first, c.Columns, a.Rows, b.Rows, count));
            }
        }
    }
}
