using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Assembly;

/// <summary>
/// The element matrices Bᵀ D B of a batch of cells, one cell in each lane. D is first taken back to the reference cell. The shape
/// functions are then the same numbers in every lane, and what is left is a matrix product whose sums stay in registers.
/// </summary>
internal sealed unsafe class CellMatrices
{
    private const int Tile = Lanes.Tile, Kinds = ShapeKind.Count;

    // The product is formed for this many test nodes and this many trial nodes at a time.
    private const int Block = 3;

    private double[] entries = [], slopes = [], scratch = [];
    private int height, width, rowLength, size;

    /// <summary>A tile for each entry, row after row, with the components of a node together.</summary>
    public Span<double> Tiles => entries.AsSpan(0, size * Tile);

    public double this[int lane, int testNode, int testComponent, int trialNode, int trialComponent] =>
        entries[((testNode * height + testComponent) * rowLength + trialNode * width + trialComponent) * Tile + lane];

    /// <summary>For all components of one test field and one trial field.</summary>
    public void Compute(CellBatch batch, PointTangent tangent, int testField, int trialField)
    {
        Compute(batch, tangent, ComponentsOf(testField), ComponentsOf(trialField), [1, 1, 1], [1, 1, 1]);

        (int, int)[] ComponentsOf(int field) => [.. Enumerable.Range(0, batch.Components(field)).Select(each => (field, each))];
    }

    /// <summary>
    /// The fields of the tested components must share their nodes, and so must those of the trial ones. Rows and columns are
    /// multiplied by the scale of their field. A row whose test function is left out is zero.
    /// </summary>
    public void Compute(
        CellBatch batch, PointTangent tangent, ReadOnlySpan<(int Field, int Component)> tested,
        ReadOnlySpan<(int Field, int Component)> tried, ReadOnlySpan<double> rowScales, ReadOnlySpan<double> columnScales)
    {
        int testNodes = batch.NodesPerCell(tested[0].Field);
        (height, width, rowLength) = (tested.Length, tried.Length, batch.NodesPerCell(tried[0].Field) * tried.Length);
        size = testNodes * height * rowLength;
        Reserve(ref entries, size * Tile);
        Reserve(ref slopes, (Kinds * Kinds + 1) * batch.Points);
        Reserve(ref scratch, Kinds * (Kinds + Block) * batch.Points + Tile);
        slopes.AsSpan(0, batch.Points).Clear();
        for (int a = 0; a < height; a++)
        {
            for (int b = 0; b < width; b++)
            {
                double scale = rowScales[tested[a].Field] * columnScales[tried[b].Field];
                ComputePair(batch, tangent, tested[a], tried[b], scale, (a * rowLength + b) * Tile);
            }
        }
        for (int row = 0; row < testNodes * height && batch.Block.TestedNodes is not null; row++)
        {
            for (int lane = 0; lane < Tile; lane++)
            {
                bool isLeftOut = batch.TestNode(tested[row % height].Field, row / height, lane) < 0;
                for (int column = 0; column < rowLength && isLeftOut; column++)
                    entries[(row * rowLength + column) * Tile + lane] = 0;
            }
        }
    }

    private static void Reserve(ref double[] buffer, int length) => buffer = buffer.Length < length ? new double[length] : buffer;

    [SkipLocalsInit]
    private void ComputePair(
        CellBatch batch, PointTangent tangent, (int Field, int Component) test, (int Field, int Component) trial, double scale,
        int first)
    {
        ReferenceShapes ofTest = batch.ReferenceShapes(test.Field), ofTrial = batch.ReferenceShapes(trial.Field);
        int points = batch.Points, dimension = batch.Dimension;
        int firstFlux = batch.Strains[test.Field].First, firstStrain = batch.Strains[trial.Field].First;

        // Where each slope begins among the copied rows. The first row holds zeros, for the pairs that do not couple.
        int* rows = stackalloc int[Kinds * Kinds];
        bool testsValue = false, testsGradient = false;
        for (int pair = 0, next = points; pair < Kinds * Kinds; pair++)
        {
            int kind = pair / Kinds, flux = ofTest.Rows[test.Component * Kinds + kind];
            int strain = ofTrial.Rows[trial.Component * Kinds + pair % Kinds];
            rows[pair] = 0;
            if (flux < 0 || strain < 0 || !tangent.Couples(firstFlux + flux, firstStrain + strain))
                continue;
            tangent[firstFlux + flux, firstStrain + strain].CopyTo(slopes.AsSpan(next));
            (rows[pair], next) = (next, next + points);
            bool isGradient = kind != ShapeKind.Value && kind <= dimension;
            (testsValue, testsGradient) = (testsValue || !isGradient, testsGradient || isGradient);
        }

        int firstKind = testsValue ? 0 : 1, endKind = testsGradient ? 1 + dimension : 1;
        fixed (double* from = slopes, inverses = batch.InverseJacobians.Values, hoop = batch.OverRadius, unaligned = scratch,
            testShapes = ofTest.AtPoints, trialShapes = ofTrial.AtPoints, to = entries)
        {
            double* pulled = (double*)(((nint)unaligned + 63) & ~63);
            Lanes.Run(new PullBack(from, rows, scale, inverses, batch.InverseJacobians.Columns, hoop, points, dimension, pulled));
            Lanes.Run(new Product
            {
                Slopes = pulled,
                Responses = pulled + Kinds * Kinds * points,
                TestShapes = testShapes,
                TrialShapes = trialShapes,
                To = to + first,
                TestNodes = ofTest.Nodes,
                TrialNodes = ofTrial.Nodes,
                Points = points / Tile,
                FirstKind = firstKind,
                EndKind = endKind,
                RowStep = height * rowLength * Tile,
                ColumnStep = width * Tile,
            });
        }
    }

    /// <summary>
    /// Turns the slopes between kinds of shape in space into those between the value and the three reference derivatives:
    /// sixteen tiles for each point.
    /// </summary>
    private readonly struct PullBack(
        double* slopes, int* rows, double scale, double* inverses, int inverseColumns, double* overRadius, int points,
        int dimension, double* pulled) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            for (nint at = 0; at < points; at += T.Width)
            {
                double* to = pulled + at / Tile * Kinds * Kinds * Tile + at % Tile, from = slopes + at;
                double* inverse = inverses + (inverseColumns == Tile ? at % Tile : at);
                T hoop = dimension == 2 ? T.Load(overRadius + at) : default;
                for (int* row = rows, end = rows + Kinds * Kinds; row < end; row += Kinds, to += Kinds * Tile)
                {
                    Transform(
                        scale * T.Load(from + row[0]), scale * T.Load(from + row[1]), scale * T.Load(from + row[2]),
                        scale * T.Load(from + row[3]), inverse, hoop, to, Tile);
                }
                to -= Kinds * Kinds * Tile;
                for (int kind = 0; kind <= dimension; kind++, to += Tile)
                {
                    const int Down = Kinds * Tile;
                    Transform(
                        T.Load(to), T.Load(to + Down), T.Load(to + 2 * Down), T.Load(to + 3 * Down), inverse, hoop, to, Down);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Transform<T>(T value, T x, T y, T last, double* inverse, T hoop, double* to, nint step)
            where T : unmanaged, IPack<T>
        {
            nint next = inverseColumns;
            if (dimension == 2)
            {
                T.Store(to, T.MultiplyAdd(last, hoop, value));
                T.Store(to + step, T.MultiplyAdd(x, T.Load(inverse), y * T.Load(inverse + next)));
                T.Store(to + 2 * step, T.MultiplyAdd(x, T.Load(inverse + 2 * next), y * T.Load(inverse + 3 * next)));
                T.Store(to + 3 * step, default);
                return;
            }
            T.Store(to, value);
            for (nint axis = 1; axis <= 3; axis++, inverse += 3 * next)
            {
                T inPlane = T.MultiplyAdd(x, T.Load(inverse), y * T.Load(inverse + next));
                T.Store(to + axis * step, T.MultiplyAdd(last, T.Load(inverse + 2 * next), inPlane));
            }
        }
    }

    /// <summary>
    /// Answers each trial function with its fluxes, and tests those. A block that would reach beyond the last node repeats it.
    /// </summary>
    private struct Product : IKernel
    {
        public double* Slopes, Responses, TestShapes, TrialShapes, To;
        public nint TestNodes, TrialNodes, Points, FirstKind, EndKind, RowStep, ColumnStep;

        [MethodImpl(Lanes.Kernel)]
        public readonly void Run<T>()
            where T : unmanaged, IPack<T>
        {
            for (nint lane = 0; lane < Tile; lane += T.Width)
            {
                for (nint j = 0; j < TrialNodes; j += Block)
                {
                    nint second = Math.Min(1, TrialNodes - 1 - j), third = Math.Min(2, TrialNodes - 1 - j);
                    Respond<T>(Slopes + lane, TrialShapes + j * Kinds, second * Kinds, third * Kinds);
                    for (nint i = 0; i < TestNodes; i += Block)
                        Test<T>(i, To + i * RowStep + j * ColumnStep + lane, second * ColumnStep, third * ColumnStep);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Dot<T>(T a, T b, T c, T d, double* shape)
            where T : unmanaged, IPack<T> => T.MultiplyAdd(
                a, T.Of(shape[0]), T.MultiplyAdd(b, T.Of(shape[1]), T.MultiplyAdd(c, T.Of(shape[2]), d * T.Of(shape[3]))));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store<T>(double* to, nint second, nint third, T a, T b, T c)
            where T : unmanaged, IPack<T>
        {
            T.Store(to, a);
            T.Store(to + second, b);
            T.Store(to + third, c);
        }

        [MethodImpl(Lanes.Kernel)]
        private readonly void Respond<T>(double* slopes, double* shape, nint second, nint third)
            where T : unmanaged, IPack<T>
        {
            double* to = Responses;
            for (nint point = 0; point < Points; point++, slopes += Kinds * Kinds * Tile, shape += TrialNodes * Kinds)
            {
                for (nint kind = FirstKind; kind < EndKind; kind++, to += Block * T.Width)
                {
                    double* row = slopes + kind * Kinds * Tile;
                    T a = T.Load(row), b = T.Load(row + Tile), c = T.Load(row + 2 * Tile), d = T.Load(row + 3 * Tile);
                    Store(
                        to, T.Width, 2 * T.Width,
                        Dot(a, b, c, d, shape), Dot(a, b, c, d, shape + second), Dot(a, b, c, d, shape + third));
                }
            }
        }

        [MethodImpl(Lanes.Kernel)]
        private readonly void Test<T>(nint node, double* to, nint secondColumn, nint thirdColumn)
            where T : unmanaged, IPack<T>
        {
            nint second = Math.Min(1, TestNodes - 1 - node), third = Math.Min(2, TestNodes - 1 - node);
            nint toSecond = second * Kinds, toThird = third * Kinds;
            nint kinds = EndKind - FirstKind, skip = TestNodes * Kinds - kinds;
            T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
            T s20 = default, s21 = default, s22 = default;
            double* from = Responses, shape = TestShapes + node * Kinds + FirstKind;
            for (nint point = Points; point > 0; point--, shape += skip)
            {
                for (double* end = shape + kinds; shape < end; shape++, from += Block * T.Width)
                {
                    T r0 = T.Load(from), r1 = T.Load(from + T.Width), r2 = T.Load(from + 2 * T.Width), x = T.Of(*shape);
                    (s00, s01, s02) = (T.MultiplyAdd(x, r0, s00), T.MultiplyAdd(x, r1, s01), T.MultiplyAdd(x, r2, s02));
                    x = T.Of(shape[toSecond]);
                    (s10, s11, s12) = (T.MultiplyAdd(x, r0, s10), T.MultiplyAdd(x, r1, s11), T.MultiplyAdd(x, r2, s12));
                    x = T.Of(shape[toThird]);
                    (s20, s21, s22) = (T.MultiplyAdd(x, r0, s20), T.MultiplyAdd(x, r1, s21), T.MultiplyAdd(x, r2, s22));
                }
            }
            Store(to, secondColumn, thirdColumn, s00, s01, s02);
            Store(to + second * RowStep, secondColumn, thirdColumn, s10, s11, s12);
            Store(to + third * RowStep, secondColumn, thirdColumn, s20, s21, s22);
        }
    }
}
