using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// The dense matrices of one factorisation by the multifrontal method. A supernode's front gathers its rows and columns of the
/// sparse matrix and the Schur complements that its children have left on a stack, and leaves its own there in turn.
/// </summary>
internal sealed unsafe class Multifrontal : IDisposable
{
    private readonly Supernodes structure;
    private readonly NativeArray<double> memory;
    private readonly Stack<int> waiting = new();

    // For each unknown of the present front, its row there.
    private readonly int[] rowInFront, rowsOfChild;
    private readonly double* scratch;
    private readonly int triangles;
    private double* top;

    public Multifrontal(Supernodes structure, bool isSymmetric)
    {
        (this.structure, triangles) = (structure, isSymmetric ? 1 : 2);
        long stacked = 0, mostStacked = 0;
        int largest = 0;
        for (int node = 0; node < structure.Count; waiting.Push(node++))
        {
            for (int child = 0; child < structure.Children[node]; child++)
                stacked -= ComplementLength(waiting.Pop());
            mostStacked = Math.Max(mostStacked, stacked += ComplementLength(node));
            largest = Math.Max(largest, structure.Width(node) + structure.Below(node).Length);
        }
        waiting.Clear();
        long front = FrontLength(largest), forProducts = FrontElimination.ScratchLength(largest);
        memory = new(triangles * (front + mostStacked) + forProducts);
        scratch = memory.Start + triangles * front;
        top = scratch + forProducts;

        // The kernels compute with what lies above the diagonal too, and would be slow if that were subnormal.
        NativeMemory.Clear(memory.Start, (nuint)(triangles * front * sizeof(double)));
        (rowInFront, rowsOfChild) = (new int[structure.Order.Length], new int[largest]);
    }

    /// <summary>The lower triangle of the last front.</summary>
    public double* Lower => memory.Start;

    /// <summary>That of its transpose.</summary>
    public double* Upper { get; private set; }

    public int Stride { get; private set; }

    /// <summary>Assembles the front of the next supernode, and eliminates its pivots.</summary>
    /// <param name="node">They must come in their order.</param>
    /// <param name="starts">Where each row's entries begin.</param>
    /// <param name="columns">The column of each entry.</param>
    /// <param name="mirrors">For each entry, the one across the diagonal. Null if the matrix is symmetric.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="inversePivots">Receives those of the supernode.</param>
    [MethodImpl(Lanes.Kernel)]
    public void Eliminate(int node, int[] starts, int[] columns, int[]? mirrors, double* values, double* inversePivots)
    {
        ReadOnlySpan<int> below = structure.Below(node);
        int first = structure.Firsts[node], width = structure.Width(node), size = width + below.Length;
        int firstAlone = structure.Firsts[^1], stride = Stride = Lanes.RoundUp(size);
        double* lower = Lower, upper = Upper = lower + (triangles - 1) * FrontLength(size);
        for (int row = 0; row < size; row++)
            rowInFront[row < width ? first + row : below[row - width]] = row;
        Lanes.Run(new Clear(lower, size));
        if (upper != lower)
            Lanes.Run(new Clear(upper, size));

        int[] places = structure.Places, rows = rowInFront;
        for (int pivot = 0; pivot < width; pivot++)
        {
            int unknown = structure.Order[first + pivot];
            for (int entry = starts[unknown], end = starts[unknown + 1]; entry < end; entry++)
            {
                int place = places[columns[entry]];
                if (place < first + pivot || place >= firstAlone)
                    continue;
                nint at = (nint)pivot * stride + rows[place];
                upper[at] = values[entry];
                if (mirrors is not null)
                    lower[at] = values[mirrors[entry]];
            }
        }
        for (int child = 0; child < structure.Children[node]; child++)
            AddComplement(waiting.Pop());
        Lanes.Run(new FrontElimination(lower, upper, size, width, inversePivots, scratch));
        for (int triangle = 0; triangle < triangles; triangle++)
        {
            for (int column = width; column < size; top += size - column++)
            {
                double* from = (triangle == 0 ? lower : upper) + (nint)column * stride + column;
                new ReadOnlySpan<double>(from, size - column).CopyTo(new Span<double>(top, size - column));
            }
        }
        waiting.Push(node);
    }

    public void Dispose() => memory.Dispose();

    private static long FrontLength(int size) => (long)Lanes.RoundUp(size) * (size + FrontElimination.SpareColumns);

    private long ComplementLength(int node) => structure.Below(node).Length * (structure.Below(node).Length + 1L) / 2;

    [MethodImpl(Lanes.Kernel)]
    private void AddComplement(int child)
    {
        ReadOnlySpan<int> below = structure.Below(child);
        for (int i = 0; i < below.Length; i++)
            rowsOfChild[i] = rowInFront[below[i]];
        double* from = top -= triangles * ComplementLength(child);
        fixed (int* rows = rowsOfChild)
        {
            for (int triangle = 0; triangle < triangles; triangle++)
            {
                double* front = triangle == 0 ? Lower : Upper;
                for (int* column = rows, end = rows + below.Length; column < end; column++)
                {
                    double* to = front + (nint)(*column) * Stride;
                    for (int* row = column; row < end; row++)
                        to[*row] += *from++;
                }
            }
        }
    }

    private readonly struct Clear(double* front, int size) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint stride = Lanes.RoundUp(size);
            for (nint column = 0; column < size; column++)
            {
                for (nint row = column & -Lanes.Tile; row < stride; row += T.Width)
                    T.Store(front + column * stride + row, default);
            }
        }
    }
}
