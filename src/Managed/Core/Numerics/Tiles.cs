using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics;

/// <summary>
/// Linear algebra for a tile of problems at once: each entry of a vector is <see cref="Lanes.Tile"/> numbers, one for each.
/// </summary>
internal static unsafe class Tiles
{
    private const int Tile = Lanes.Tile;

    /// <summary>Adds each row's dot product with the values to a tile of sums, lane by lane.</summary>
    public static void AddDotsByLane(Matrix table, ReadOnlySpan<double> values, Matrix sums)
    {
        fixed (double* rows = table.Values, x = values[..table.Columns], to = sums.Values[..(table.Rows * Tile)])
            Lanes.RunOnTiles(new DotsByLane(rows, table.Rows, table.Columns, x, to));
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
}
