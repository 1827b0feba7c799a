using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Linear algebra for a tile of problems at once: each entry of a vector is <see cref="Lanes.Tile"/> numbers, one for each.
/// </summary>
internal static unsafe class Tiles
{
    private const int Tile = Lanes.Tile;

    /// <summary>result = matrix·tiles, for a matrix that all lanes share.</summary>
    public static void Multiply(Matrix matrix, ReadOnlySpan<double> tiles, Span<double> result)
    {
        fixed (double* entries = matrix.Values, from = tiles[..(matrix.Columns * Tile)], to = result[..(matrix.Rows * Tile)])
            Lanes.RunOnTiles(new Product(entries, matrix.Rows, matrix.Columns, from, to));
    }

    /// <summary>Adds each row's dot product with the values to a tile of sums, lane by lane.</summary>
    public static void AddDotsByLane(Matrix table, ReadOnlySpan<double> values, Matrix sums)
    {
        fixed (double* rows = table.Values, x = values[..table.Columns], to = sums.Values[..(table.Rows * Tile)])
            Lanes.RunOnTiles(new DotsByLane(rows, table.Rows, table.Columns, x, to));
    }

    /// <summary>Adds each tile to equally many targets, in order, each time with the target's weight.</summary>
    public static void Scatter(ReadOnlySpan<double> tiles, double[] weights, int[] targets, Span<double> sums)
    {
        fixed (double* from = tiles, to = sums)
            Lanes.RunOnTiles(new Scattering(from, tiles.Length / Tile, weights, targets, to, sums.Length / Tile));
    }

    private readonly struct Product(double* matrix, int rows, int columns, double* tiles, double* result) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            // Four rows at a time, the last few of them again if need be. With fewer than four, all sums are of one row.
            nint width = columns, step = rows < 4 ? 0 : 1;
            for (nint first = 0; first < rows; first += 1 + 3 * step)
            {
                nint row = step == 0 ? first : Math.Min(first, rows - 4);
                double* a = matrix + row * width, b = a + step * width, c = b + step * width, d = c + step * width;
                for (nint lane = 0; lane < Tile; lane += T.Width)
                {
                    T sumA = default, sumB = default, sumC = default, sumD = default;
                    double* tile = tiles + lane, to = result + row * Tile + lane;
                    for (nint column = 0; column < width; column++, tile += Tile)
                    {
                        T x = T.Load(tile);
                        sumA = T.MultiplyAdd(T.Of(a[column]), x, sumA);
                        sumB = T.MultiplyAdd(T.Of(b[column]), x, sumB);
                        sumC = T.MultiplyAdd(T.Of(c[column]), x, sumC);
                        sumD = T.MultiplyAdd(T.Of(d[column]), x, sumD);
                    }
                    T.Store(to, sumA);
                    T.Store(to + step * Tile, sumB);
                    T.Store(to + 2 * step * Tile, sumC);
                    T.Store(to + 3 * step * Tile, sumD);
                }
            }
        }
    }

    private readonly struct DotsByLane(double* table, int rows, int length, double* values, double* sums) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint end = length;
            double* row = table, x = values;
            for (double* to = sums, last = sums + rows * Tile; to < last; to += Tile, row += end)
            {
                for (nint lane = 0; lane < Tile; lane += T.Width)
                {
                    T sum = T.Load(to + lane);
                    for (nint entry = lane; entry < end; entry += Tile)
                        sum = T.MultiplyAdd(T.Load(row + entry), T.Load(x + entry), sum);
                    T.Store(to + lane, sum);
                }
            }
        }
    }

    private readonly struct Scattering(
        double* tiles, int count, double[] weights, int[] targets, double* sums, int sumCount) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            for (int tile = 0, entry = 0; tile < count; tile++)
            {
                for (int end = entry + targets.Length / count; entry < end; entry++)
                {
                    ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)targets[entry], (uint)sumCount);
                    double* from = tiles + tile * Tile, to = sums + (nint)targets[entry] * Tile;
                    for (nint lane = 0; lane < Tile; lane += T.Width)
                        T.Store(to + lane, T.MultiplyAdd(T.Of(weights[entry]), T.Load(from + lane), T.Load(to + lane)));
                }
            }
        }
    }
}
