using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// How a supernode's columns of a unit triangular factor are kept, and the solves with them. A panel is four columns. It holds
/// the inverse of their elimination less the identity, so that a solve only multiplies and adds. It begins at the tile of rows in
/// which its pivots lie, and has the four columns of each tile together, so that memory is read in one stream.
/// </summary>
internal static unsafe class Panels
{
    public const int Columns = 4;

    private const int Tile = Lanes.Tile;

    /// <summary>The entries kept for a supernode with so many pivots, and so many rows with theirs.</summary>
    public static long Length(int width, int rows)
    {
        long panels = (width + Columns - 1) / Columns;
        return Columns * (panels * Lanes.RoundUp(rows) - Tile * ((panels - 1) * (panels - 1) / 4));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(double* four, float* to) =>
        Vector128.Narrow(Vector128.Load(four), Vector128.Load(four + 2)).Store(to);

    /// <summary>Writes the panels from the columns of L D that an elimination has left in a front.</summary>
    public readonly struct Write<TValue>(double* front, int stride, int width, double* inversePivots, TValue* panels) : IKernel
        where TValue : unmanaged
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* to = panels;
            double* tile = stackalloc double[Columns * Tile];
            for (int first = 0; first < width; first += Columns)
            {
                // A column beyond the last pivot repeats the first, with a factor of zero.
                int count = Math.Min(Columns, width - first);
                double* c0 = front + (nint)first * stride, c1 = count > 1 ? c0 + stride : c0;
                double* c2 = count > 2 ? c1 + stride : c0, c3 = count > 3 ? c2 + stride : c0;
                double d0 = inversePivots[first], d1 = count > 1 ? inversePivots[first + 1] : 0;
                double d2 = count > 2 ? inversePivots[first + 2] : 0, d3 = count > 3 ? inversePivots[first + 3] : 0;
                for (int column = 0; column < count; column++)
                {
                    for (int row = first / Tile * Tile; row <= first + column; row++)
                        c0[(nint)column * stride + row] = 0;
                }

                // With N the columns below the diagonal, the panel P solves P (I + N) = −N.
                T n10 = T.Of(count > 1 ? -d0 * c0[first + 1] : 0), n20 = T.Of(count > 2 ? -d0 * c0[first + 2] : 0);
                T n30 = T.Of(count > 3 ? -d0 * c0[first + 3] : 0), n21 = T.Of(count > 2 ? -d1 * c1[first + 2] : 0);
                T n31 = T.Of(count > 3 ? -d1 * c1[first + 3] : 0), n32 = T.Of(count > 3 ? -d2 * c2[first + 3] : 0);
                for (int row = first / Tile * Tile; row < stride; row += Tile, to += Columns * Tile)
                {
                    double* target = typeof(TValue) == typeof(double) ? (double*)to : tile;
                    for (int lane = 0, at = row; lane < Tile; lane += T.Width, at += T.Width)
                    {
                        T p3 = -d3 * T.Load(c3 + at), p2 = T.MultiplyAdd(p3, n32, -d2 * T.Load(c2 + at));
                        T p1 = T.MultiplyAdd(p3, n31, T.MultiplyAdd(p2, n21, -d1 * T.Load(c1 + at)));
                        T p0 = T.MultiplyAdd(p3, n30, T.MultiplyAdd(p2, n20, T.MultiplyAdd(p1, n10, -d0 * T.Load(c0 + at))));
                        T.Store(target + lane, p0);
                        T.Store(target + Tile + lane, p1);
                        T.Store(target + 2 * Tile + lane, p2);
                        T.Store(target + 3 * Tile + lane, p3);
                    }
                    for (int entry = 0; typeof(TValue) == typeof(float) && entry < Columns * Tile; entry += 4)
                        Round(tile + entry, (float*)to + entry);
                }
            }
        }
    }

    /// <summary>Overwrites x with L⁻¹ x. The buffer holds the rows of the highest supernode, in whole tiles.</summary>
    public readonly struct Forward<TValue>(Supernodes structure, TValue* panels, double* x, double* buffer) : IKernel
        where TValue : unmanaged
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* from = panels;
            double* all = x, y = buffer;
            fixed (int* firsts = structure.Firsts, rowStarts = structure.RowStarts, allRows = structure.Rows)
            {
                for (nint node = 0, count = structure.Count; node < count; node++)
                {
                    nint width = firsts[node + 1] - firsts[node], below = rowStarts[node + 1] - rowStarts[node];
                    double* own = all + firsts[node], end = y + ((width + below + Tile - 1) & -Tile);
                    for (double* at = y + (width & -Tile); at < end; at += T.Width)
                        T.Store(at, default);
                    for (nint i = 0; i < width; i++)
                        y[i] = own[i];
                    for (nint first = 0; first < width; first += Columns)
                    {
                        T x0 = T.Of(y[first]), x1 = T.Of(y[first + 1]), x2 = T.Of(y[first + 2]), x3 = T.Of(y[first + 3]);
                        for (double* to = y + (first & -Tile); to < end; to += Tile, from += Columns * Tile)
                        {
                            for (nint lane = 0; lane < Tile; lane += T.Width)
                            {
                                TValue* at = from + lane;
                                T some = T.MultiplyAdd(x1, Stored<T>.Load(at + Tile), x0 * Stored<T>.Load(at));
                                T more = T.MultiplyAdd(x3, Stored<T>.Load(at + 3 * Tile), T.Load(to + lane));
                                T.Store(to + lane, T.MultiplyAdd(x2, Stored<T>.Load(at + 2 * Tile), some) + more);
                            }
                        }
                    }
                    for (nint i = 0; i < width; i++)
                        own[i] = y[i];
                    int* rows = allRows + rowStarts[node];
                    double* lower = y + width;
                    for (nint i = 0; i < below; i++)
                        all[rows[i]] += lower[i];
                }
            }
        }
    }

    /// <summary>Overwrites x with L⁻ᵀ x, given the end of the panels.</summary>
    public readonly struct Backward<TValue>(Supernodes structure, TValue* endOfPanels, double* x, double* buffer) : IKernel
        where TValue : unmanaged
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            TValue* from = endOfPanels;
            double* all = x, y = buffer;
            fixed (int* firsts = structure.Firsts, rowStarts = structure.RowStarts, allRows = structure.Rows)
            {
                for (nint node = structure.Count - 1; node >= 0; node--)
                {
                    nint width = firsts[node + 1] - firsts[node], below = rowStarts[node + 1] - rowStarts[node];
                    double* own = all + firsts[node], last = y + ((width + below - 1) & -Tile), lower = y + width;
                    int* rows = allRows + rowStarts[node];
                    for (nint lane = 0; lane < Tile; lane += T.Width)
                        T.Store(last + lane, default);
                    for (nint i = 0; i < width; i++)
                        y[i] = own[i];
                    for (nint i = 0; i < below; i++)
                        lower[i] = all[rows[i]];
                    for (nint first = (width - 1) & -Columns; first >= 0; first -= Columns)
                    {
                        T s0 = default, s1 = default, s2 = default, s3 = default;
                        for (double* known = last, top = y + (first & -Tile); known >= top; known -= Tile)
                        {
                            from -= Columns * Tile;
                            for (nint lane = 0; lane < Tile; lane += T.Width)
                            {
                                TValue* at = from + lane;
                                T value = T.Load(known + lane);
                                s3 = T.MultiplyAdd(value, Stored<T>.Load(at + 3 * Tile), s3);
                                s2 = T.MultiplyAdd(value, Stored<T>.Load(at + 2 * Tile), s2);
                                s1 = T.MultiplyAdd(value, Stored<T>.Load(at + Tile), s1);
                                s0 = T.MultiplyAdd(value, Stored<T>.Load(at), s0);
                            }
                        }
                        T.AddSums(y + first, s0, s1, s2, s3);
                    }
                    for (nint i = 0; i < width; i++)
                        own[i] = y[i];
                }
            }
        }
    }
}
