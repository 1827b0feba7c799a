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
        double[] target = Sum(columns);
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

    [Theory]
    [InlineData(3e-5)]
    [InlineData(1e-6)]
    public void The_reported_residual_is_the_true_one_in_singles_and_in_doubles(double fraction)
    {
        var random = new Random(2);
        Matrix columns = Draw(900, 150, random).Times(Decaying(150, 300, 0.85, random));
        double[] target = Sum(columns);
        double tolerance = fraction * Dense.Norm(target);

        NnlsSolution solution = Nnls.Solve(new LocalColumns(columns), target, tolerance);

        Assert.Equal(NnlsStop.Tolerance, solution.Stop);
        Assert.InRange(Dense.Norm(Residual(columns, target, solution)) / solution.Residual, 0.99, 1.01);
    }

    [Fact]
    public void Allowing_for_a_sketch_brings_the_residual_of_all_rows_nearer_to_the_tolerance()
    {
        const int Rows = 500, Sketched = 240;
        var random = new Random(3);
        Matrix columns = Draw(1500, Rows, random);
        for (int entry = 0; entry < columns.Values.Length; entry++)
            columns.Values[entry] *= Math.Pow(1 + entry % Rows, -1.5);
        Matrix sketch = columns.Times(Draw(Rows, Sketched, random).Scaled(Math.Sqrt(12.0 / Sketched)));
        double tolerance = 5e-3 * Dense.Norm(Sum(columns));

        double Excess(bool isSketch) => Dense.Norm(Residual(
            columns, Sum(columns), Nnls.Solve(new LocalColumns(sketch), Sum(sketch), tolerance, isSketch: isSketch))) / tolerance;

        Assert.InRange(Excess(isSketch: false), 1.3, 3);
        Assert.InRange(Excess(isSketch: true), 0.8, 0.9 * Excess(isSketch: false));
    }

    private static double[] Sum(Matrix columns)
    {
        double[] sum = new double[columns.Columns];
        Dense.AddRowCombination([.. Enumerable.Repeat(1.0, columns.Rows)], columns.Values, sum);
        return sum;
    }

    private static Matrix Decaying(int rows, int columns, double ratio, Random random)
    {
        Matrix matrix = Draw(rows, columns, random);
        for (int row = 0; row < rows; row++)
            Dense.Scale(Math.Pow(ratio, row), matrix[row]);
        return matrix;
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
