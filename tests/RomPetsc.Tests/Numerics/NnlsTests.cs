using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;

namespace RomPetsc.Tests.Numerics;

public class NnlsTests
{
    [Theory]
    [InlineData("random")]
    [InlineData("badly scaled")]
    [InlineData("rank deficient")]
    [InlineData("repeated and zero columns")]
    public void The_optimum_meets_the_Karush_Kuhn_Tucker_conditions(string kind)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            Matrix columns = Problem(kind, random.Next(1, 250), random.Next(1, 50), random);
            double[] target = Draw(1, columns.Columns, random).Values.ToArray();
            NnlsSolution solution = Nnls.Solve(new LocalColumns(columns), target, tolerance: 0);

            double[] residual = Residual(columns, target, solution);
            Assert.True(solution.Stop is NnlsStop.Optimal or NnlsStop.Tolerance, $"Seed {seed} stopped on {solution.Stop}.");
            Assert.All(solution.Weights, weight => Assert.True(weight > 0));
            Assert.Equal(Dense.Norm(residual), solution.Residual, 1e-9);
            for (int column = 0; column < columns.Rows; column++)
            {
                double slope = Dense.Dot(columns[column], residual);
                double limit = 1e-9 * Dense.Norm(columns[column]) * Dense.Norm(target);
                Assert.True((solution.Ids.Contains(column) ? Math.Abs(slope) : slope) <= limit,
                    $"Seed {seed}, column {column}: slope {slope}.");
            }
        }
    }

    [Fact]
    public void It_stops_early_with_fewer_columns_and_says_why()
    {
        var random = new Random(1);
        Matrix columns = Draw(600, 80, random);
        double[] target = new double[80];
        Dense.AddRowCombination([.. Enumerable.Repeat(1.0, 600)], columns.Values, target);
        double tolerance = 0.1 * Dense.Norm(target);

        NnlsSolution early = Nnls.Solve(new LocalColumns(columns), target, tolerance);
        NnlsSolution full = Nnls.Solve(new LocalColumns(columns), target, 1e-9);
        Assert.Equal(NnlsStop.Tolerance, early.Stop);
        Assert.InRange(Dense.Norm(Residual(columns, target, early)), 0.5 * tolerance, tolerance);
        Assert.True(early.Ids.Length < full.Ids.Length * 2 / 3);

        NnlsSolution capped = Nnls.Solve(new LocalColumns(columns), target, 0, maxColumns: 5);
        Assert.Equal((NnlsStop.ColumnLimit, 5), (capped.Stop, capped.Ids.Length));
        target[3] = double.NaN;
        Assert.Equal(NnlsStop.NotFinite, Nnls.Solve(new LocalColumns(columns), target, 1).Stop);
    }

    internal static Matrix Draw(int rows, int columns, Random random) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => random.NextDouble() - 0.5)]);

    private static Matrix Problem(string kind, int count, int length, Random random)
    {
        int rank = 1 + length / 4;
        Matrix columns = kind == "rank deficient"
            ? Draw(count, rank, random).Times(Draw(rank, length, random))
            : Draw(count, length, random);
        for (int column = 0; column < count; column++)
        {
            if (kind == "badly scaled")
                Dense.Scale(Math.Pow(10, random.Next(-12, 13)), columns[column]);
            if (kind == "repeated and zero columns" && column % 3 == 1)
                columns[column - 1].CopyTo(columns[column]);
            if (kind == "repeated and zero columns" && column % 7 == 2)
                columns[column].Clear();
        }
        return columns;
    }

    private static double[] Residual(Matrix columns, double[] target, NnlsSolution solution)
    {
        double[] residual = [.. target];
        foreach (var (id, weight) in solution.Ids.Zip(solution.Weights))
            Dense.AddScaled(-weight, columns[(int)id], residual);
        return residual;
    }
}
