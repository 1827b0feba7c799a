using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Assembly;

/// <summary>The loops of <see cref="CellBatch"/>. Every value is a tile: one number for each of its cells.</summary>
internal static unsafe class CellKernels
{
    private const int Tile = Lanes.Tile;

    /// <summary>Adds each row's dot product with the values to a tile of sums, lane by lane.</summary>
    public static void AddDotsByLane(Matrix table, ReadOnlySpan<double> values, Matrix sums)
    {
        fixed (double* rows = table.Values, x = values[..table.Columns], to = sums.Values[..(table.Rows * Tile)])
            Lanes.Run(new DotsByLane(rows, table.Rows, table.Columns, x, to));
    }

    /// <summary>A channel's row has this product of a reference row and a row of geometry in it.</summary>
    public readonly record struct Term(int Channel, int Reference, int Geometry);

    /// <summary>result[row] = Σ matrix[row, column]·tiles[column], for a matrix that all cells share.</summary>
    public readonly struct Product(double* matrix, int rows, int columns, double* tiles, double* result) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint width = columns;
            for (nint first = 0; first < rows; first += 4)
            {
                // The last rows are done again rather than one by one. With fewer than four, all sums are of one row.
                nint step = rows < 4 ? 0 : 1, row = rows < 4 ? 0 : Math.Min(first, rows - 4);
                for (nint end = rows < 4 ? rows : row + 1; row < end; row++)
                {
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
    }

    /// <summary>Adds each term's reference row times its geometry to its channel, or the other way round to test with fluxes.</summary>
    public readonly struct MapRows(Term[] terms, int points, double* geometry, double* reference, double* channels, bool toChannels) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint length = points;
            foreach (Term term in terms)
            {
                double* factor = geometry + term.Geometry * length, ofReference = reference + term.Reference * length;
                double* ofChannel = channels + term.Channel * length, from = toChannels ? ofReference : ofChannel, to = toChannels ? ofChannel : ofReference;
                for (nint point = 0; point < length; point += T.Width)
                    T.Store(to + point, T.MultiplyAdd(T.Load(factor + point), T.Load(from + point), T.Load(to + point)));
            }
        }
    }

    private readonly struct DotsByLane(double* table, int rows, int points, double* values, double* sums) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint length = points;
            double* row = table, x = values;
            for (double* to = sums, last = sums + rows * Tile; to < last; to += Tile, row += length)
            {
                for (nint lane = 0; lane < Tile; lane += T.Width)
                {
                    T sum = T.Load(to + lane);
                    for (nint point = lane; point < length; point += Tile)
                        sum = T.MultiplyAdd(T.Load(row + point), T.Load(x + point), sum);
                    T.Store(to + lane, sum);
                }
            }
        }
    }
}
