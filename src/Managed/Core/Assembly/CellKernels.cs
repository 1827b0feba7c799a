using RomPetsc.Numerics.Simd;

namespace RomPetsc.Assembly;

/// <summary>The loops of <see cref="CellBatch"/>. A table has one row over the points for each node; nodal values are one tile each.</summary>
internal static unsafe class CellKernels
{
    /// <summary>row[point] += Σ table[node][point]·nodal[node].</summary>
    public readonly struct Spread(double* table, int nodes, int points, double* nodal, double* row) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint stride = points;
            double* last = nodal + nodes * Lanes.Tile;
            for (nint point = 0; point < stride; point += T.Width)
            {
                T sum = T.Load(row + point);
                for (double* shape = table + point, value = nodal + (point & (Lanes.Tile - 1)); value < last; shape += stride, value += Lanes.Tile)
                    sum = T.MultiplyAdd(T.Load(shape), T.Load(value), sum);
                T.Store(row + point, sum);
            }
        }
    }

    /// <summary>nodal[node] += Σ table[node][point]·row[point], lane by lane.</summary>
    public readonly struct Collect(double* table, int nodes, int points, double* row, double* nodal) : IKernel
    {
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint stride = points;
            double* shapes = table, fluxes = row;
            for (double* sums = nodal, last = nodal + nodes * Lanes.Tile; sums < last; sums += Lanes.Tile, shapes += stride)
            {
                for (nint lane = 0; lane < Lanes.Tile; lane += T.Width)
                {
                    T sum = T.Load(sums + lane);
                    for (nint point = lane; point < stride; point += Lanes.Tile)
                        sum = T.MultiplyAdd(T.Load(shapes + point), T.Load(fluxes + point), sum);
                    T.Store(sums + lane, sum);
                }
            }
        }
    }
}
