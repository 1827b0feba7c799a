using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// A = L D U for sparse matrices of one symmetric pattern, without pivoting. A zero pivot gives solutions that are not finite.
/// </summary>
/// <remarks>
/// A solve takes as long as reading the factors from memory, so large ones may be kept as singles. They are still computed in
/// doubles and rounded only at the end. The error of a solve then grows with the condition of L, which is about the root of A's.
/// That error is measured after each factorisation, and doubles are kept where it is too large.
/// </remarks>
internal sealed unsafe class SparseFactors : IDisposable
{
    // Factors of up to this many entries fit in the second-level cache, where singles would gain nothing.
    private const long MostCached = 1 << 17;

    // Rounding alone costs a solve about 1e-7. A much larger error shows a condition so bad that iterations would suffer.
    private const double MostError = 5e-6;

    private readonly int[] starts, columns, diagonals;
    private readonly int[]? mirrors;
    private readonly bool mayRound;
    private readonly double[] inversePivots, permuted;
    private bool[] isAlone = [];
    private Supernodes structure = null!;
    private NativeArray<byte>? panels;
    private NativeArray<double>? buffer;
    private (double[] Right, double[] Solution)? trial;

    /// <param name="starts">Where each row's entries begin, and then where the last one's end.</param>
    /// <param name="columns">The column of each entry, rising within a row. Each row must have its diagonal entry.</param>
    /// <param name="isSymmetric">Whether the values will be.</param>
    /// <param name="mayRound">Whether large factors may be kept as singles, as a preconditioner's can.</param>
    public SparseFactors(int[] starts, int[] columns, bool isSymmetric, bool mayRound)
    {
        (this.starts, this.columns, this.mayRound) = (starts, columns, mayRound);
        int size = starts.Length - 1;
        (inversePivots, permuted, diagonals) = (new double[size], new double[size], new int[size]);
        mirrors = isSymmetric ? null : new int[columns.Length];

        // Rows are visited in rising order, so the entries across the diagonal are met in the order in which they are kept.
        int[] next = [.. starts];
        for (int row = 0; row < size; row++)
        {
            diagonals[row] = Array.BinarySearch(columns, starts[row], starts[row + 1] - starts[row], row);
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                int column = columns[entry], mirror = column < size ? next[column]++ : int.MaxValue;
                if (column >= size || mirror >= starts[column + 1] || columns[mirror] != row)
                    throw new ArgumentException("The pattern of the matrix is not symmetric.", nameof(columns));
                mirrors?[entry] = mirror;
            }
            if (diagonals[row] < 0)
                throw new ArgumentException($"Row {row} of the matrix has no diagonal entry.", nameof(columns));
        }
    }

    /// <summary>How many entries are kept for L, the zeros that fill out its blocks included.</summary>
    public long Length { get; private set; }

    public bool IsRounded { get; private set; }

    private long Entries => mirrors is null ? Length : 2 * Length;

    /// <summary>The values are those of the entries, in their order.</summary>
    public void Factorise(ReadOnlySpan<double> values)
    {
        bool[] alone = FindAlone(values);
        if (panels is null || !alone.AsSpan().SequenceEqual(isAlone))
            Analyse(alone);
        for (int place = structure.Firsts[^1]; place < inversePivots.Length; place++)
            inversePivots[place] = 1 / values[diagonals[structure.Order[place]]];
        fixed (double* entries = values[..columns.Length])
        {
            if (mayRound && Entries > MostCached)
            {
                Factorise<float>(entries);
                if (ErrorOfSolve(values) <= MostError)
                    return;
            }
            Factorise<double>(entries);
        }
    }

    /// <summary>The two may be the same memory.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        ObjectDisposedException.ThrowIf(panels is null, this);
        int[] order = structure.Order, places = structure.Places;
        double[] x = permuted;
        for (int place = 0; place < x.Length; place++)
            x[place] = right[order[place]];
        if (IsRounded)
            Solve<float>();
        else
            Solve<double>();
        for (int unknown = 0; unknown < x.Length; unknown++)
            solution[unknown] = x[places[unknown]];
    }

    public void Dispose()
    {
        panels?.Dispose();
        buffer?.Dispose();
        (panels, buffer) = (null, null);
    }

    /// <summary>
    /// A prescribed unknown keeps its place in the pattern, with zeros in its row and its column. Left in, it would fill the
    /// factors like any other.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private bool[] FindAlone(ReadOnlySpan<double> values)
    {
        bool[] alone = new bool[diagonals.Length];
        for (int row = 0; row < alone.Length; row++)
        {
            int entry = starts[row], end = starts[row + 1];
            while (entry < end && (entry == diagonals[row] || (values[entry] == 0 && values[mirrors?[entry] ?? entry] == 0)))
                entry++;
            alone[row] = entry == end;
        }
        return alone;
    }

    private void Analyse(bool[] alone)
    {
        Dispose();
        (isAlone, structure, Length) = (alone, KnownStructures.Of(starts, columns, alone), 0);
        int largest = 0;
        for (int node = 0; node < structure.Count; node++)
        {
            int rows = structure.Width(node) + structure.Below(node).Length;
            (Length, largest) = (Length + Panels.Length(structure.Width(node), rows), Math.Max(largest, rows));
        }
        buffer = new(Lanes.RoundUp(largest));
    }

    /// <summary>
    /// The relative change that one step of iterative refinement would make. Rounding disturbs smooth solutions most, so the
    /// right side has one sign.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private double ErrorOfSolve(ReadOnlySpan<double> values)
    {
        var (right, solution) = trial ??= (new double[diagonals.Length], new double[diagonals.Length]);
        for (int row = 0; row < right.Length; row++)
            right[row] = isAlone[row] ? 0 : Math.Sqrt(Math.Abs(values[diagonals[row]]));
        Solve(right, solution);
        for (int row = 0; row < right.Length; row++)
        {
            double sum = 0;
            for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
                sum += values[entry] * solution[columns[entry]];
            right[row] -= sum;
        }
        Solve(right, right);
        return Dense.MaxMagnitude(right) / Dense.MaxMagnitude(solution);
    }

    private void Factorise<TValue>(double* values)
        where TValue : unmanaged
    {
        if (panels is null || IsRounded != (typeof(TValue) == typeof(float)))
        {
            panels?.Dispose();
            (panels, IsRounded) = (new(Entries * sizeof(TValue)), typeof(TValue) == typeof(float));
        }
        using var fronts = new Multifrontal(structure, isSymmetric: mirrors is null);
        var to = (TValue*)panels.Start;
        fixed (double* inverses = inversePivots)
        {
            for (int node = 0; node < structure.Count; node++)
            {
                double* own = inverses + structure.Firsts[node];
                int width = structure.Width(node);
                fronts.Eliminate(node, starts, columns, mirrors, values, own);
                Lanes.Run(new Panels.Write<TValue>(fronts.Lower, fronts.Stride, width, own, to));
                if (mirrors is not null)
                    Lanes.Run(new Panels.Write<TValue>(fronts.Upper, fronts.Stride, width, own, to + Length));
                to += Panels.Length(width, fronts.Stride);
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Solve<TValue>()
        where TValue : unmanaged
    {
        var first = (TValue*)panels!.Start;
        fixed (double* x = permuted, inverses = inversePivots)
        {
            Lanes.Run(new Panels.Forward<TValue>(structure, first, x, buffer!.Start));
            for (int place = 0, size = permuted.Length; place < size; place++)
                x[place] *= inverses[place];
            Lanes.Run(new Panels.Backward<TValue>(structure, first + Entries, x, buffer.Start));
        }
    }
}
