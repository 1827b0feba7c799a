using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Inverts a matrix by Gauss–Jordan elimination. Columns are eliminated a panel at a time, so that nearly all the work is a
/// product of matrices.
/// </summary>
internal static unsafe class GaussJordan
{
    // The copy that is worked on has whole blocks of the product's kernel.
    private const int Panel = 16, RowBlock = 4;

    /// <summary>
    /// In place, with pivots chosen as if each row had been scaled to one. False if singular or not finite. Columns beyond the
    /// square are left alone.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    public static bool TryInvert<TValue>(RowMajor<TValue> matrix)
        where TValue : unmanaged, INumber<TValue>
    {
        int size = matrix.Rows, rows = (size + RowBlock - 1) / RowBlock * RowBlock, stride = (size + Panel - 1) / Panel * Panel;
        int length = (rows + Panel) * stride + rows * Panel + size;
        TValue[] buffer = ArrayPool<TValue>.Shared.Rent(length + Lanes<TValue>.Tile);
        int[] pivots = new int[size];
        bool isRegular = true;
        fixed (TValue* unaligned = buffer)
        {
            TValue* work = (TValue*)(((nuint)unaligned + 63) & ~(nuint)63), pivotRows = work + rows * stride;
            TValue* panel = pivotRows + Panel * stride, weights = panel + rows * Panel;
            new Span<TValue>(work, length).Clear();
            for (int row = 0; row < size; row++)
            {
                matrix[row][..size].CopyTo(new Span<TValue>(work + row * stride, size));
                weights[row] = TValue.One / Size(work + row * stride, stride);
            }
            for (int first = 0; first < size && isRegular; first += Panel)
            {
                int width = Math.Min(Panel, size - first);
                CopyPanel(work + first, stride, panel, Panel, rows);
                for (int k = first; k < first + width && isRegular; k++)
                {
                    int best = pivots[k] = Pivot(panel + k - first, weights, k, size);
                    isRegular = best >= 0;
                    if (!isRegular)
                        break;
                    weights[best] = weights[k];
                    Swap(work + k * stride, work + best * stride, best == k ? 0 : stride);
                    Swap(panel + k * Panel, panel + best * Panel, best == k ? 0 : Panel);
                    Lanes<TValue>.Run(new Eliminate<TValue>(panel, rows, k, k - first));
                }

                // The panel now holds the columns of the transformation that it stands for, and replaces its own columns.
                var chosen = new Span<TValue>(work + first * stride, width * stride);
                chosen.CopyTo(new Span<TValue>(pivotRows, chosen.Length));
                chosen.Clear();
                int next = first + Panel;
                Lanes<TValue>.Run(new MatrixProduct<TValue>(
                    1, panel, Panel, pivotRows, stride, work, stride, rows, width, first));
                Lanes<TValue>.Run(new MatrixProduct<TValue>(
                    1, panel, Panel, pivotRows + next, stride, work + next, stride, rows, width, stride - next));
                CopyPanel(panel, Panel, work + first, stride, rows);
            }
            if (isRegular)
                CopyBack(work, stride, pivots, matrix);
        }
        ArrayPool<TValue>.Shared.Return(buffer);
        return isRegular;
    }

    /// <summary>About the largest magnitude in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TValue Size<TValue>(TValue* row, int length)
        where TValue : unmanaged, INumber<TValue>
    {
        Vector128<TValue> sizes = default;
        for (nint at = 0; at < length; at += Vector128<TValue>.Count)
            sizes = Vector128.MaxNative(sizes, Vector128.Abs(Vector128.Load(row + at)));
        return Vector128.Sum(sizes);
    }

    /// <summary>−1 if no entry of the column is a finite number other than zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pivot<TValue>(TValue* column, TValue* weights, int first, int size)
        where TValue : unmanaged, INumber<TValue>
    {
        (int best, TValue largest) = (-1, TValue.Zero);
        for (nint row = first; row < size; row++)
        {
            TValue scaled = TValue.Abs(column[row * Panel]) * weights[row];
            if (scaled > largest)
                (best, largest) = ((int)row, scaled);
        }
        return TValue.IsFinite(largest) ? best : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap<TValue>(TValue* one, TValue* other, int count)
        where TValue : unmanaged
    {
        for (PanelRow<TValue>* a = (PanelRow<TValue>*)one, b = (PanelRow<TValue>*)other; a < one + count; a++, b++)
            (*a, *b) = (*b, *a);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyPanel<TValue>(TValue* from, nint fromStride, TValue* to, nint toStride, int rows)
        where TValue : unmanaged
    {
        for (nint row = 0; row < rows; row++)
            *(PanelRow<TValue>*)(to + row * toStride) = *(PanelRow<TValue>*)(from + row * fromStride);
    }

    /// <summary>Exchanged rows of a matrix are exchanged columns of its inverse.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void CopyBack<TValue>(TValue* work, int stride, int[] pivots, RowMajor<TValue> inverse)
        where TValue : unmanaged
    {
        int size = pivots.Length;
        for (int k = size - 1; k >= 0; k--)
        {
            for (TValue* row = work; pivots[k] != k && row < work + size * stride; row += stride)
                (row[k], row[pivots[k]]) = (row[pivots[k]], row[k]);
        }
        for (int row = 0; row < size; row++)
            new Span<TValue>(work + row * stride, size).CopyTo(inverse[row]);
    }

    [InlineArray(Panel)]
    private struct PanelRow<TValue>
    {
        private TValue first;
    }

    /// <summary>One step of the elimination, within the panel. The pivot's column gives way to that of the inverse.</summary>
    private readonly struct Eliminate<TValue>(TValue* panel, int rows, int pivot, int column) : IKernel
        where TValue : unmanaged, INumber<TValue>
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* pivotRow = panel + pivot * Panel, end = panel + rows * Panel;
            T inverse = T.Of(1) / T.Broadcast(pivotRow + column);

            // The register that holds the column comes last, since the others read it.
            for (int turn = 1; turn <= Panel / T.Width; turn++)
            {
                nint at = (column / T.Width + turn) * T.Width % Panel, factor = column - at;
                T distance = -factor + Lanes<TValue>.Numbers<T>();
                T kept = T.SelectGreater(distance * distance, default, T.Of(1), default);
                T scaled = inverse * T.SelectGreater(kept, default, T.Load(pivotRow + at), T.Of(1)), negated = -1 * scaled;
                for (TValue* row = panel + at; row < end; row += Panel)
                    T.Store(row, T.MultiplyAdd(T.Broadcast(row + factor), negated, kept * T.Load(row)));
                T.Store(pivotRow + at, scaled);
            }
        }
    }
}
