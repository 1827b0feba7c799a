using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Assembly;

/// <summary>
/// The B operator of one component of a field on a batch of cells, and its transpose. Every entry is a tile, with one cell
/// in each lane.
/// </summary>
internal static unsafe class CellKernels
{
    private const int Tile = Lanes.Tile;

    /// <summary>What both directions share.</summary>
    public struct Operator
    {
        /// <summary>For each point and node, the shape function and its three reference derivatives.</summary>
        public double* Shapes;

        /// <summary>Row r·dimension + a holds ∂ξ_r/∂x_a: a tile for each point, or one for all.</summary>
        public double* InverseJacobians;
        public int InverseTiles;

        /// <summary>1/r at each point, for the hoop strain.</summary>
        public double* OverRadius;

        /// <summary>By <see cref="ShapeKind"/>, the row of the strain component that it adds to; null for none.</summary>
        public double* Value, X, Y, Z, Hoop;
        public int Nodes, Points;
        public bool IsSolid;
    }

    /// <summary>Adds the strains of the nodal tiles to the rows.</summary>
    public readonly struct Apply(Operator* b, double* nodal) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint end = b->Points * Tile, stride = b->InverseTiles * Tile, nodes = b->Nodes;
            for (nint at = 0; at < end; at += T.Width)
            {
                T value = default, r = default, s = default, t = default;
                double* shape = b->Shapes + at / Tile * nodes * 4, from = nodal + at % Tile;
                for (nint node = 0; node < nodes; node++, shape += 4, from += Tile)
                {
                    T x = T.Load(from);
                    value = T.MultiplyAdd(T.Of(shape[0]), x, value);
                    r = T.MultiplyAdd(T.Of(shape[1]), x, r);
                    s = T.MultiplyAdd(T.Of(shape[2]), x, s);
                    t = T.MultiplyAdd(T.Of(shape[3]), x, t);
                }
                double* inverse = b->InverseJacobians + (stride == Tile ? at % Tile : at);
                if (b->Value != null)
                    Add(b->Value + at, value);
                if (b->Hoop != null)
                    Add(b->Hoop + at, value * T.Load(b->OverRadius + at));
                if (b->IsSolid)
                {
                    Add(b->X + at, Dot(r, s, t, inverse, 3 * stride));
                    Add(b->Y + at, Dot(r, s, t, inverse + stride, 3 * stride));
                    Add(b->Z + at, Dot(r, s, t, inverse + 2 * stride, 3 * stride));
                }
                else
                {
                    Add(b->X + at, Dot(r, s, inverse, 2 * stride));
                    Add(b->Y + at, Dot(r, s, inverse + stride, 2 * stride));
                }
            }
        }
    }

    /// <summary>Writes the work of the fluxes in the rows on each node's shape function.</summary>
    public readonly struct Test(Operator* b, double* nodal) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint end = b->Points * Tile, stride = b->InverseTiles * Tile, nodes = b->Nodes;
            for (nint at = 0; at < end; at += T.Width)
            {
                T value = b->Value == null ? default : T.Load(b->Value + at), x = T.Load(b->X + at), y = T.Load(b->Y + at);
                if (b->Hoop != null)
                    value += T.Load(b->Hoop + at) * T.Load(b->OverRadius + at);
                double* inverse = b->InverseJacobians + (stride == Tile ? at % Tile : at);
                T r, s, t = default;
                if (b->IsSolid)
                {
                    T z = T.Load(b->Z + at);
                    r = Dot(x, y, z, inverse, stride);
                    s = Dot(x, y, z, inverse + 3 * stride, stride);
                    t = Dot(x, y, z, inverse + 6 * stride, stride);
                }
                else
                {
                    r = Dot(x, y, inverse, stride);
                    s = Dot(x, y, inverse + 2 * stride, stride);
                }
                double* shape = b->Shapes + at / Tile * nodes * 4, to = nodal + at % Tile;
                for (nint node = 0; node < nodes; node++, shape += 4, to += Tile)
                {
                    T sum = T.MultiplyAdd(T.Of(shape[0]), value, at < Tile ? default : T.Load(to));
                    T.Store(to, sum + Dot(r, s, t, shape + 1));
                }
            }
        }
    }

    /// <summary>
    /// Adds, for each node, one of its entries in <see cref="Operator.Shapes"/> times the factors, or one if null.
    /// Those are a tile for each point, or one for all.
    /// </summary>
    public readonly struct Tabulate(double* shapes, double* factors, int tiles, double* rows, int nodes, int points) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint stride = points * Tile;
            for (nint at = 0; at < stride; at += T.Width)
            {
                T factor = factors == null ? T.Of(1) : T.Load(factors + (tiles == 1 ? at % Tile : at));
                for (nint node = 0; node < nodes; node++)
                    Add(rows + node * stride + at, shapes[(at / Tile * nodes + node) * 4] * factor);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(double* to, T value)
        where T : unmanaged, IPack<T> => T.Store(to, T.Load(to) + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot<T>(T a, T b, double* tiles, nint step)
        where T : unmanaged, IPack<T> => T.MultiplyAdd(a, T.Load(tiles), b * T.Load(tiles + step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot<T>(T a, T b, T c, double* tiles, nint step)
        where T : unmanaged, IPack<T> => T.MultiplyAdd(c, T.Load(tiles + 2 * step), Dot(a, b, tiles, step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot<T>(T a, T b, T c, double* numbers)
        where T : unmanaged, IPack<T> =>
        T.MultiplyAdd(T.Of(numbers[0]), a, T.MultiplyAdd(T.Of(numbers[1]), b, T.Of(numbers[2]) * c));
}
