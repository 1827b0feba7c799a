using RomPetsc.Numerics.Simd;
using RomPetsc.Numerics.Sparse;

namespace RomPetsc.Tests.Numerics;

/// <summary>Each system is made by multiplying a known solution, entry by entry.</summary>
public class SparseFactorTests
{
    private readonly Random random = new(11);

    [Theory]
    [InlineData(1, 1, 1, 1, true)]
    [InlineData(2, 1, 1, 3, false)]
    [InlineData(500, 1, 1, 1, false)]
    [InlineData(31, 29, 1, 1, true)]
    [InlineData(31, 29, 1, 2, false)]
    [InlineData(9, 8, 10, 3, true)]
    [InlineData(9, 8, 10, 3, false)]
    public void A_solve_finds_the_solution_to_rounding(int nx, int ny, int nz, int width, bool isSymmetric)
    {
        Sparse matrix = Lattice(nx, ny, nz, width, isSymmetric);
        using var factors = new SparseFactors(matrix.Starts, matrix.Columns, isSymmetric, mayRound: false);

        Assert.InRange(Error(factors, matrix), 0, 1e-12);
        Assert.InRange(Error(factors, Lattice(nx, ny, nz, width, isSymmetric)), 0, 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Only_large_factors_are_rounded_and_then_to_the_digits_of_a_single(bool isSymmetric)
    {
        Sparse small = Lattice(6, 6, 1, 2, isSymmetric), large = Lattice(9, 8, 10, 3, isSymmetric);
        using SparseFactors ofSmall = new(small.Starts, small.Columns, isSymmetric, mayRound: true),
            ofLarge = new(large.Starts, large.Columns, isSymmetric, mayRound: true);

        Assert.InRange(Error(ofSmall, small), 0, 1e-12);
        Assert.InRange(Error(ofLarge, large), 1e-10, 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Prescribed_unknowns_leave_the_factors_and_may_come_back(bool isSymmetric)
    {
        Sparse free = Lattice(20, 20, 1, 2, isSymmetric);
        Sparse Prescribe(Func<int, bool> which) =>
            free.With((row, column, value) => row != column && (which(row) || which(column)) ? 0 : value);
        using var factors = new SparseFactors(free.Starts, free.Columns, isSymmetric, mayRound: false);

        Assert.InRange(Error(factors, Prescribe(unknown => unknown % 2 == 0 || unknown / 40 == 7)), 0, 1e-12);
        long ofHalf = factors.Length;
        Assert.InRange(Error(factors, Prescribe(_ => true)), 0, 1e-12);
        Assert.Equal(0, factors.Length);
        Assert.InRange(Error(factors, free), 0, 1e-12);
        Assert.True(factors.Length > 2 * ofHalf);
    }

    /// <summary>A lattice of springs that hardly anything holds is nearly singular.</summary>
    [Fact]
    public void Factors_stay_doubles_where_singles_would_spoil_the_solution()
    {
        Sparse firm = Lattice(9, 8, 10, 3, true);
        double[] sums = new double[firm.Starts.Length - 1];
        foreach (var (row, column, value) in firm.Entries)
            sums[row] += row == column ? 0 : value;
        using var factors = new SparseFactors(firm.Starts, firm.Columns, isSymmetric: true, mayRound: true);

        Assert.InRange(Error(factors, firm.With((row, column, value) => row == column ? 1e-11 - sums[row] : value)), 0, 1e-3);
        Assert.False(factors.IsRounded);
        Assert.InRange(Error(factors, firm), 0, 1e-6);
        Assert.True(factors.IsRounded);
    }

    [Fact]
    public void An_empty_row_still_acts_through_its_column()
    {
        Sparse matrix = Lattice(7, 7, 1, 1, false).With((row, column, value) => row % 3 == 0 && row != column ? 0 : value);
        using var factors = new SparseFactors(matrix.Starts, matrix.Columns, isSymmetric: false, mayRound: false);

        Assert.InRange(Error(factors, matrix), 0, 1e-12);
    }

    [Fact]
    public void A_dense_matrix_has_no_separator_and_is_solved_all_the_same()
    {
        Sparse matrix = Make(260, 1, false, (row, column) => Math.Abs(row - column) != 130);
        using var factors = new SparseFactors(matrix.Starts, matrix.Columns, isSymmetric: false, mayRound: false);

        Assert.InRange(Error(factors, matrix), 0, 1e-12);
    }

    [Fact]
    public void A_zero_pivot_gives_no_finite_solution_and_spoils_no_later_one()
    {
        var singular = new Sparse([0, 2, 4], [0, 1, 0, 1], [1, 2, 2, 4]);
        using var factors = new SparseFactors(singular.Starts, singular.Columns, isSymmetric: true, mayRound: false);

        Assert.False(double.IsFinite(Error(factors, singular)));
        Assert.InRange(Error(factors, singular with { Values = [1, 2, 2, -1] }), 0, 1e-12);
    }

    [Fact]
    public void A_pattern_must_be_symmetric_and_have_its_diagonal()
    {
        Assert.Throws<ArgumentException>(() => new SparseFactors([0, 2, 3], [0, 1, 1], isSymmetric: false, mayRound: false));
        Assert.Throws<ArgumentException>(() => new SparseFactors([0, 1, 2], [1, 0], isSymmetric: true, mayRound: false));
    }

    [Fact]
    public void A_front_leaves_the_Schur_complement_at_every_SIMD_width()
    {
        CheckFront<Pack128<double>>();
        CheckFront<Pack256<double>>();
        CheckFront<Pack512<double>>();
    }

    [Fact]
    public void A_cube_is_cut_by_little_more_than_a_plane_of_nodes()
    {
        const int Side = 14;
        Graph graph = GraphOf(Lattice(Side, Side, Side, 1, true));
        byte[] sides = Separator.Of(graph, random);

        Assert.DoesNotContain(Enumerable.Range(0, graph.Count), vertex =>
            sides[vertex] == 0 && graph[vertex].ToArray().Any(neighbour => sides[neighbour] == 1));
        Assert.InRange(sides.Count(side => side == Separator.Between), Side * Side * 3 / 4, Side * Side * 5 / 4);
        Assert.InRange(sides.Count(side => side == 0), graph.Count / 4, graph.Count * 3 / 4);
    }

    /// <summary>George's own dissection of a square of n × n nodes fills 31/4 n² log₂ n entries, to leading order.</summary>
    [Fact]
    public void The_order_fills_a_square_less_than_the_classical_bound()
    {
        const int Side = 64;
        Graph graph = GraphOf(Lattice(Side, Side, 1, 1, true));
        int[] order = NestedDissection.Order(graph);
        HashSet<int>[] neighbours = [.. Enumerable.Range(0, graph.Count).Select(vertex => graph[vertex].ToArray().ToHashSet())];
        int fill = 0;
        foreach (int pivot in order)
        {
            fill += neighbours[pivot].Count;
            foreach (int neighbour in neighbours[pivot])
            {
                neighbours[neighbour].UnionWith(neighbours[pivot]);
                neighbours[neighbour].ExceptWith([pivot, neighbour]);
            }
        }

        Assert.Equal(Enumerable.Range(0, graph.Count), order.Order());
        Assert.Equal(order, NestedDissection.Order(graph));
        Assert.InRange(fill, 0, 0.7 * 31 / 4 * Side * Side * Math.Log2(Side));
    }

    [Theory]
    [InlineData(12, 12)]
    [InlineData(100, 12)]
    [InlineData(1, 1)]
    public void Strong_blocks_are_the_lines_along_which_nodes_are_tied(int mostNodes, int expectedNodes)
    {
        const int Length = 12, Width = 2;
        bool IsKept(int row, int column) => row / Width / expectedNodes == column / Width / expectedNodes;
        Sparse matrix = Lattice(Length, 5, 1, Width, true).With((row, column, _) =>
            row == column ? 2 : row / Width / Length == column / Width / Length ? -0.4 : -1e-3);

        var blocks = StrongBlocks.Of(matrix.Starts, matrix.Columns, matrix.Values, Width, mostNodes);

        Assert.Equal(
            matrix.Entries.Where(entry => IsKept(entry.Row, entry.Column)),
            new Sparse(blocks.Starts, blocks.Columns, blocks.Values).Entries);
    }

    private static Graph GraphOf(Sparse matrix) => new(
        [.. matrix.Starts.Select((start, row) => start - row)],
        [.. matrix.Entries.Where(entry => entry.Row != entry.Column).Select(entry => entry.Column)],
        [.. Enumerable.Repeat(1, matrix.Starts.Length - 1)]);

    /// <summary>Against Gaussian elimination as the textbooks write it, with more pivots than one product takes.</summary>
    private unsafe void CheckFront<T>()
        where T : unmanaged, IPack<T>
    {
        const int Size = 203, Pivots = 141, Stride = 208;
        double[] dense = Make(Size, 1, false, (_, _) => true).Values, inverses = new double[Pivots];
        double[] lower = new double[Stride * (Size + FrontElimination.SpareColumns)], upper = [.. lower];
        for (int entry = 0; entry < dense.Length; entry++)
        {
            var (row, column) = Math.DivRem(entry, Size);
            (lower[column * Stride + row], upper[row * Stride + column]) = (dense[entry], dense[entry]);
        }
        fixed (double* l = lower, u = upper, d = inverses, scratch = new double[FrontElimination.ScratchLength(Size)])
            new FrontElimination(l, u, Size, Pivots, d, scratch).Run<T>();

        for (int pivot = 0; pivot < Pivots; pivot++)
        {
            for (int row = pivot + 1; row < Size; row++)
            {
                double factor = dense[row * Size + pivot] / dense[pivot * (Size + 1)];
                for (int column = pivot + 1; column < Size; column++)
                    dense[row * Size + column] -= factor * dense[pivot * Size + column];
            }
        }
        for (int entry = 0; entry < dense.Length; entry++)
        {
            var (row, column) = Math.DivRem(entry, Size);
            Assert.Equal(dense[entry], row >= column ? lower[column * Stride + row] : upper[row * Stride + column], 1e-11);
        }
    }

    private double Error(SparseFactors factors, Sparse matrix)
    {
        double[] expected = [.. matrix.Starts.Skip(1).Select(_ => random.NextDouble())];
        double[] right = new double[expected.Length], found = new double[expected.Length];
        foreach (var (row, column, value) in matrix.Entries)
            right[row] += value * expected[column];
        factors.Factorise(matrix.Values);
        factors.Solve(right, found);
        return expected.Zip(found, (one, other) => Math.Abs(one - other)).Aggregate(Math.Max);
    }

    /// <summary>Each node is coupled with all that share a cell with it.</summary>
    private Sparse Lattice(int nx, int ny, int nz, int width, bool isSymmetric) => Make(
        nx * ny * nz, width, isSymmetric, (a, b) =>
            Math.Abs(a % nx - b % nx) <= 1 && Math.Abs(a / nx % ny - b / nx % ny) <= 1
            && Math.Abs(a / nx / ny - b / nx / ny) <= 1);

    /// <summary>Its entries are random, and its diagonal dominates.</summary>
    private Sparse Make(int nodes, int width, bool isSymmetric, Func<int, int, bool> areCoupled)
    {
        List<int> starts = [0], columns = [];
        List<double> values = [];
        Dictionary<(int, int), double> drawn = [];
        for (int row = 0; row < nodes * width; row++)
        {
            int[] own = [.. Enumerable.Range(0, nodes * width).Where(column => areCoupled(row / width, column / width))];
            foreach (int column in own)
            {
                drawn[(row, column)] = row == column ? own.Length
                    : isSymmetric && column < row ? drawn[(column, row)]
                    : -random.NextDouble();
                values.Add(drawn[(row, column)]);
            }
            columns.AddRange(own);
            starts.Add(columns.Count);
        }
        return new([.. starts], [.. columns], [.. values]);
    }

    private sealed record Sparse(int[] Starts, int[] Columns, double[] Values)
    {
        public IEnumerable<(int Row, int Column, double Value)> Entries =>
            from row in Enumerable.Range(0, Starts.Length - 1)
            from entry in Enumerable.Range(Starts[row], Starts[row + 1] - Starts[row])
            select (row, Columns[entry], Values[entry]);

        public Sparse With(Func<int, int, double, double> change) =>
            this with { Values = [.. Entries.Select(entry => change(entry.Row, entry.Column, entry.Value))] };
    }
}
