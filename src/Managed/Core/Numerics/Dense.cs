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
                new DenseKernels.AddRowCombination(1, factors, weights.Length, rows + firstColumn, matrix.Columns, to, sum.Length));
        }
    }

    /// <summary>dotsᵢ += rowᵢ·x, over the first rows of the matrix.</summary>
    public static void AddRowDots(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> dots)
    {
        fixed (double* rows = matrix[..checked(dots.Length * x.Length)], vector = x, to = dots)
            Lanes.Run(new DenseKernels.AddRowDots(rows, dots.Length, x.Length, vector, x.Length, to, 1));
    }

    /// <summary>products[i·stride + j] += aᵢ·bⱼ, for rows of the given length.</summary>
    public static void AddRowProducts(
        ReadOnlySpan<double> a, int rowsOfA, ReadOnlySpan<double> b, int rowsOfB, int length, Span<double> products, int stride)
    {
        if (rowsOfA == 0 || rowsOfB == 0)
            return;
        fixed (double* left = a[..checked(rowsOfA * length)], right = b[..checked(rowsOfB * length)],
            to = products[..checked((rowsOfA - 1) * stride + rowsOfB)])
        {
            for (int first = 0; first < length; first += Piece)
            {
                int count = Math.Min(Piece, length - first);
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
                for (long i = 0; i < a.Rows; i++)
                {
                    Lanes.Run(new DenseKernels.AddRowCombination(
                        factor, weights + i * a.Columns, a.Columns, rows + first, b.Columns, to + i * c.Columns + first, count));
                }
            }
        }
    }

    /// <summary>
    /// Gauss–Jordan in place, with pivots chosen as if each row had been scaled to one. False if singular or not finite.
    /// </summary>
    public static bool TryInvert(Matrix matrix)
    {
        int size = matrix.Rows;
        Span<int> pivots = size <= 512 ? stackalloc int[size] : new int[size];
        Span<double> weights = size <= 512 ? stackalloc double[size] : new double[size];
        for (int i = 0; i < size; i++)
            weights[i] = 1 / MaxMagnitude(matrix[i]);
        for (int k = 0; k < size; k++)
        {
            int best = k;
            for (int i = k + 1; i < size; i++)
            {
                if (Math.Abs(matrix[i, k]) * weights[i] > Math.Abs(matrix[best, k]) * weights[best])
                    best = i;
            }
            if (!(Math.Abs(matrix[best, k]) * weights[best] > 0))
                return false;
            (pivots[k], weights[best]) = (best, weights[k]);
            for (int j = 0; j < size && best != k; j++)
                (matrix[k, j], matrix[best, j]) = (matrix[best, j], matrix[k, j]);
            Eliminate(matrix, k);
        }
        for (int k = size - 1; k >= 0; k--)
        {
            for (int i = 0; i < size && pivots[k] != k; i++)
                (matrix[i, k], matrix[i, pivots[k]]) = (matrix[i, pivots[k]], matrix[i, k]);
        }
        return true;
    }

    private static void Eliminate(Matrix matrix, int k)
    {
        Span<double> pivotRow = matrix[k];
        double inverse = 1 / pivotRow[k];
        pivotRow[k] = 1;
        Scale(inverse, pivotRow);
        for (int i = 0; i < matrix.Rows; i++)
        {
            if (i == k)
                continue;
            double factor = matrix[i, k];
            AddScaled(-factor, pivotRow, matrix[i]);
            matrix[i, k] = -factor * inverse;
        }
    }
}
