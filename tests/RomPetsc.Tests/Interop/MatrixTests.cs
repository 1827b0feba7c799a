using RomPetsc.Interop;
using static RomPetsc.Tests.Interop.Algebra;

namespace RomPetsc.Tests.Interop;

[Collection("PETSc")]
[Trait("Category", "Petsc")]
public class MatrixTests
{
    [Theory]
    [InlineData(2, 2, true)]
    [InlineData(2, 2, false)]
    [InlineData(2, 1, true)]
    [InlineData(1, 2, false)]
    public void Patches_are_read_by_rows_and_negative_indices_are_skipped(int rowBlock, int columnBlock, bool blockStorage)
    {
        using var matrix = Matrix(4, [.. Enumerable.Range(1, 16).Select(i => (double)i)], rowBlock, columnBlock, blockStorage);
        Assert.Equal([10, 26, 42, 58], Product(matrix, 4, 1, 1, 1, 1));

        matrix.Zero();
        double[] patch = [.. Enumerable.Range(0, 4 * rowBlock * columnBlock).Select(i => (double)i)];
        matrix.Add([-1, 0], [0, -1], patch);
        matrix.Assemble();
        Assert.Equal([2 * rowBlock * columnBlock, rowBlock == 2 ? 6 * columnBlock : 0, 0, 0], Product(matrix, 4, 1, 0, 0, 0));
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(2, 3)]
    [InlineData(3, 2)]
    [InlineData(3, 3)]
    [InlineData(1, 3)]
    public void The_product_by_blocks_is_the_plain_sum_alone_and_in_a_nest(int height, int width)
    {
        const int Size = 12;
        var random = new Random(3);
        double[] entries = [.. Enumerable.Range(0, Size * Size).Select(_ => random.NextDouble())], x = entries[..Size];
        double[] expected = [.. entries.Chunk(Size).Select(row => row.Zip(x, (a, b) => a * b).Sum())];
        using var matrix = Matrix(Size, entries, height, width);
        matrix.MultiplyByBlocks();
        using IndexSet first = IndexSet.Stride(Communicator.Self, Size, 0),
            second = IndexSet.Stride(Communicator.Self, Size, Size);
        using var nest = Mat.CreateNest(Communicator.Self, [first, second], [matrix, matrix, null, matrix]);

        AssertClose(expected, Product(matrix, Size, x));
        AssertClose([.. expected.Select(value => 2 * value), .. expected], Product(nest, 2 * Size, [.. x, .. x]));
    }

    [Fact]
    public unsafe void A_matrix_shows_its_pattern_and_lends_its_values()
    {
        using var matrix = Mat.CreateSparse(Communicator.Self, 4, 6, 2, 3, [1, 2], [0, 0], blockStorage: false);
        matrix.Add([0], [1], [1, 2, 3, 4, 5, 6]);
        matrix.Add([1], [1, 0], new double[12]);
        matrix.Assemble();
        var (starts, columns) = matrix.OwnPattern(2, 3);
        Assert.Equal([0, 1, 3], starts);
        Assert.Equal([1, 0, 1], columns);
        Assert.False(matrix.HasOwnPattern(starts, columns));
        Assert.True(matrix.HasOwnPattern([0, 3, 6, 12, 18], [3, 4, 5, 3, 4, 5, 0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5]));

        using (Mat.Access own = matrix.WriteOwn())
            own.Values[13] = 7;
        matrix.Assemble();
        Assert.Equal([6, 15, 0, 70], Product(matrix, 4, 0, 10, 0, 1, 1, 1));
    }

    [Fact]
    public void Adding_allocates_nothing()
    {
        using var matrix = Matrix(2, [1, 2, 3, 4]);
        long[] indices = Indices(2);
        var patch = new double[4];
        long before = GC.GetAllocatedBytesForCurrentThread();
        matrix.Add(indices, indices, patch);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sparse_copy_follows_its_nest(bool blockStorage)
    {
        using Mat a = Matrix(2, [1, 2, 3, 4], 2, 2, blockStorage), b = Matrix(2, [5, 6], 2, 1), d = Matrix(1, [7]);
        using IndexSet first = IndexSet.Stride(Communicator.Self, 2, 0, 2), second = IndexSet.Stride(Communicator.Self, 1, 2);
        using var nest = Mat.CreateNest(Communicator.Self, [first, second], [a, b, null, d]);
        using var copy = nest.ToSparse();
        Assert.Equal([8, 13, 7], Product(copy, 3, 1, 1, 1));

        a.Insert([0], [0], [0, 0, 0, 1]);
        nest.Assemble();
        copy.UpdateFrom(nest);
        Assert.Equal([5, 7, 7], Product(copy, 3, 1, 1, 1));
    }

    [Fact]
    public void A_scalar_interpolation_coarsens_each_component()
    {
        using Mat fine = Matrix(4, [1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4], 2, 2), scalar = Matrix(2, [1, 2]);
        using var interpolation = scalar.ExpandComponents(2);
        using var coarse = fine.Galerkin(interpolation);
        Assert.Equal([1 + (4 * 3), 2 + (4 * 4)], Product(coarse, 2, 1, 1));
    }

    [Fact]
    public void Eigenpairs_come_in_descending_order()
    {
        double[] matrix = [2, 1, 0, 1, 2, 0, 0, 0, -5];
        var (values, vectors) = SymmetricEigenproblem.Solve(3, matrix);
        AssertClose([3, 1, -5], values);
        using var dense = Mat.CreateDense(3, matrix);
        foreach (var (value, vector) in values.Zip(vectors))
        {
            AssertClose([.. vector.Select(x => value * x)], Product(dense, 3, vector));
            Assert.Equal(1, vector.Sum(x => x * x), 1e-12);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_zero_matrix_has_all_its_eigenpairs(int size) =>
        Assert.Equal(new double[size], SymmetricEigenproblem.Solve(size, new double[size * size]).Values);
}
