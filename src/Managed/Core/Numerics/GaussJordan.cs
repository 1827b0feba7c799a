using System.Buffers;
using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Inverts a matrix by Gauss–Jordan elimination. Columns are eliminated a panel at a time, so that nearly all the work is a
/// product of matrices.
/// </summary>
internal static unsafe class GaussJordan
{
    private const int Panel = 2 * Lanes.Tile;

    // The copy that is worked on has whole blocks of the product's kernel.
    private const int RowBlock = 4, ColumnBlock = 3 * Lanes.Tile;

    /// <summary>
    /// In place, with pivots chosen as if each row had been scaled to one. False if singular or not finite. Columns beyond the
    /// square are left alone.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static bool TryInvert(Matrix matrix)
    {
        int size = matrix.Rows, rows = (size + RowBlock - 1) / RowBlock * RowBlock;
        int stride = (size + ColumnBlock - 1) / ColumnBlock * ColumnBlock;
        int length = (rows + Panel) * stride + rows * Panel + size;
        double[] room = ArrayPool<double>.Shared.Rent(length + Lanes.Tile);
        int[] pivots = new int[size];
        bool isRegular = true;
        fixed (double* unaligned = room)
        {
            double* work = (double*)(((nuint)unaligned + 63) & ~(nuint)63), pivotRows = work + rows * stride;
            double* panel = pivotRows + Panel * stride, weights = panel + rows * Panel;
            new Span<double>(work, length).Clear();
            for (int row = 0; row < size; row++)
            {
                matrix[row][..size].CopyTo(new Span<double>(work + row * stride, size));
                weights[row] = 1 / Dense.MaxMagnitude(matrix[row][..size]);
            }
            for (int first = 0; first < size && isRegular; first += Panel)
            {
                int width = Math.Min(Panel, size - first);
                new Span<double>(panel, rows * Panel).Clear();
                CopyColumns(work + first, stride, panel, Panel, size, width);
                for (int k = first; k < first + width && isRegular; k++)
                {
                    int best = pivots[k] = Pivot(panel + k - first, weights, k, size);
                    isRegular = best >= 0;
                    if (!isRegular)
                        break;
                    weights[best] = weights[k];
                    Swap(work + k * stride, work + best * stride, best == k ? 0 : size);
                    Swap(panel + k * Panel, panel + best * Panel, best == k ? 0 : Panel);
                    Lanes.Run(new Eliminate(panel, size, k, k - first));
                }

                // The panel now holds the columns of the transformation that it stands for.
                var chosen = new Span<double>(work + first * stride, width * stride);
                chosen.CopyTo(new Span<double>(pivotRows, chosen.Length));
                chosen.Clear();
                Lanes.Run(new MatrixProduct<double>(1, panel, Panel, pivotRows, stride, work, stride, rows, width, stride));
                CopyColumns(panel, Panel, work + first, stride, size, width);
            }
            if (isRegular)
                CopyBack(work, stride, pivots, matrix);
        }
        ArrayPool<double>.Shared.Return(room);
        return isRegular;
    }

    /// <summary>−1 if no entry of the column is a finite number other than zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pivot(double* column, double* weights, int first, int size)
    {
        (int best, double largest) = (-1, 0);
        for (int row = first; row < size; row++)
        {
            double scaled = Math.Abs(column[row * Panel]) * weights[row];
            if (scaled > largest)
                (best, largest) = (row, scaled);
        }
        return double.IsFinite(largest) ? best : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap(double* one, double* other, int count)
    {
        for (int i = 0; i < count; i++)
            (one[i], other[i]) = (other[i], one[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyColumns(double* from, int fromStride, double* to, int toStride, int rows, int columns)
    {
        for (int row = 0; row < rows; row++)
            new Span<double>(from + row * fromStride, columns).CopyTo(new Span<double>(to + row * toStride, columns));
    }

    /// <summary>Exchanged rows of a matrix are exchanged columns of its inverse.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void CopyBack(double* work, int stride, int[] pivots, Matrix inverse)
    {
        int[] order = [.. Enumerable.Range(0, pivots.Length)];
        for (int k = pivots.Length - 1; k >= 0; k--)
            (order[k], order[pivots[k]]) = (order[pivots[k]], order[k]);
        for (int row = 0; row < order.Length; row++, work += stride)
        {
            Span<double> to = inverse[row];
            for (int column = 0; column < order.Length; column++)
                to[column] = work[order[column]];
        }
    }

    /// <summary>One step of the elimination, within the panel.</summary>
    private readonly struct Eliminate(double* panel, int rows, int pivot, int column) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            double* pivotRow = panel + pivot * Panel;
            double inverse = 1 / pivotRow[column];
            pivotRow[column] = 1;
            for (int at = 0; at < Panel; at++)
                pivotRow[at] *= inverse;
            for (double* row = panel, end = panel + rows * Panel; row < end; row += Panel)
            {
                if (row == pivotRow)
                    continue;
                double factor = -row[column];
                for (int at = 0; at < Panel; at += T.Width)
                    T.Store(row + at, T.MultiplyAdd(T.Of(factor), T.Load(pivotRow + at), T.Load(row + at)));
                row[column] = factor * inverse;
            }
        }
    }
}
