using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Dense linear algebra on row-major spans. Lengths are checked here, once; the loops are in <see cref="DenseKernels"/>.
/// </summary>
internal static unsafe class Dense
{
    // Long rows are taken in pieces of this many values, so that the pieces in use stay in the cache.
    private const int Piece = 512;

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
    public static void AddRowCombination(ReadOnlySpan<double> weights, ReadOnlySpan<double> matrix, Span<double> sum)
    {
        fixed (double* factors = weights, rows = matrix[..checked(weights.Length * sum.Length)], to = sum)
            Lanes.Run(new DenseKernels.AddRowCombination(1, factors, weights.Length, rows, sum.Length, to, sum.Length));
    }

    /// <summary>Likewise, with only the columns from this one on that the sum has room for.</summary>
    public static void AddRowCombination(ReadOnlySpan<double> weights, Matrix matrix, int firstColumn, Span<double> sum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstColumn + sum.Length, matrix.Columns);
        fixed (double* factors = weights, rows = matrix.Values[..(weights.Length * matrix.Columns)], to = sum)
        {
            Lanes.Run(
                new DenseKernels.AddRowCombination(
                    1, factors, weights.Length, rows + firstColumn, matrix.Columns, to, sum.Length));
        }
    }

    /// <summary>dotsᵢ += rowᵢ·x, over the first rows of the matrix.</summary>
    public static void AddRowDots(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> dots)
    {
        fixed (double* rows = matrix[..checked(dots.Length * x.Length)], vector = x, to = dots)
            Lanes.Run(new DenseKernels.AddRowDots(rows, dots.Length, x.Length, vector, x.Length, to, 1));
    }

    /// <summary>Likewise, over only some columns.</summary>
    public static void AddRowDots(Matrix matrix, Range columns, ReadOnlySpan<double> x, Span<double> dots)
    {
        var (first, count) = columns.GetOffsetAndLength(matrix.Columns);
        if (count == 0)
            return;
        fixed (double* rows = matrix.Values[..(dots.Length * matrix.Columns)], vector = x.Slice(first, count), to = dots)
            Lanes.Run(new DenseKernels.AddRowDots(rows + first, dots.Length, matrix.Columns, vector, count, to, 1));
    }

    /// <summary>products[i·stride + j] += aᵢ·bⱼ, for rows of the given length, over all their columns or some.</summary>
    public static void AddRowProducts(
        ReadOnlySpan<double> a, int rowsOfA, ReadOnlySpan<double> b, int rowsOfB, int length, Span<double> products, int stride,
        Range? columns = null)
    {
        var (start, used) = (columns ?? ..).GetOffsetAndLength(length);
        if (rowsOfA == 0 || rowsOfB == 0)
            return;
        fixed (double* left = a[..checked(rowsOfA * length)], right = b[..checked(rowsOfB * length)],
            to = products[..checked((rowsOfA - 1) * stride + rowsOfB)])
        {
            for (int first = start; first < start + used; first += Piece)
            {
                int count = Math.Min(Piece, start + used - first);
                Lanes.Run(
                    new DenseKernels.AddRowProducts(left + first, rowsOfA, right + first, rowsOfB, length, count, to, stride));
            }
        }
    }

    /// <summary>c += factor·a·b.</summary>
    public static void AddProduct(double factor, Matrix a, Matrix b, Matrix c)
    {
        if (a.Columns != b.Rows || a.Rows != c.Rows || b.Columns != c.Columns)
            throw new ArgumentException("The matrices' shapes do not fit.");
        fixed (double* weights = a.Values, rows = b.Values, to = c.Values)
        {
            for (int first = 0; first < b.Columns; first += Piece)
            {
                int count = Math.Min(Piece, b.Columns - first);
                Lanes.Run(new MatrixProduct(
                    factor, weights, a.Columns, rows + first, b.Columns, to + first, c.Columns, a.Rows, a.Columns, count));
            }
        }
    }
}
