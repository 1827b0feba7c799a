using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Paper;

namespace RomPetsc.Tests.Reduced;

/// <summary>The algorithms that choose modes and points, each alone, against Math.NET's SVD or brute force.</summary>
[Collection("PETSc")]
[Trait("Category", "Petsc")]
public class BasisTests
{
    /// <summary>Snapshots of a spreading bump, whose singular values fall steadily.</summary>
    private static Matrix Run(double centre) => Matrix.FromRows(30, [.. Enumerable.Range(1, 12).Select(step =>
        Enumerable.Range(0, 30).Select(node => Math.Exp(-Math.Pow(node - centre, 2) / (6.0 * step)) / 10).ToArray())]);

    private static Matrix<double> Dense(Matrix rows) => Matrix<double>.Build.Dense(rows.Rows, rows.Columns, (i, j) => rows[i, j]);

    private static Matrix<double> Missed(Matrix run, Matrix modes) =>
        Dense(run) - Dense(run).TransposeAndMultiply(Dense(modes)) * Dense(modes);

    [Fact]
    public void The_POD_has_the_singular_values_and_the_errors_of_the_SVD()
    {
        Matrix snapshots = Run(9);
        double[] singular = [.. Dense(snapshots).Svd().S];

        Pod pod = Pod.Of(snapshots);

        double[] errors = Pod.ProjectionErrors(pod.Modes, [snapshots]);
        for (int mode = 0; mode < 6; mode++)
        {
            Assert.Equal(singular[mode], Math.Sqrt(pod.Eigenvalues[mode]), 1e-7 * singular[mode]);
            Assert.Equal(Math.Sqrt(singular[mode..].Sum(value => value * value)), errors[mode], 1e-7 * singular[mode]);
        }
        Assert.Equal(4, pod.Truncated([snapshots], 1.001 * errors[4]).Modes.Rows);
    }

    [Theory]
    [InlineData(nameof(Compression.Pod), 1)]
    [InlineData(nameof(Compression.HPod), 4)]
    [InlineData(nameof(Compression.Hapod), 1)]
    public void Each_compression_meets_its_own_bound_with_few_more_modes_than_the_SVD(string name, int spareModes)
    {
        const double Tolerance = 1e-3;
        var method = Enum.Parse<Compression>(name);
        Matrix[] runs = [Run(9), Run(12), Run(17)];

        Matrix modes = BasisSelection.Modes(method, runs, Tolerance);

        Matrix all = Matrix.Stack(30, runs);
        Matrix<double> gramian = Dense(modes).TransposeAndMultiply(Dense(modes));
        Assert.InRange((gramian - Matrix<double>.Build.DenseIdentity(modes.Rows)).L2Norm(), 0, 1e-8);
        double error = method switch
        {
            Compression.Pod => runs.Max(run => Missed(run, modes).FrobeniusNorm()),
            Compression.HPod => Missed(all, modes).RowNorms(2).PointwiseDivide(Dense(all).RowNorms(2)).Maximum(),
            _ => Missed(all, modes).FrobeniusNorm() / Dense(all).FrobeniusNorm() / Math.Sqrt(runs.Length),
        };
        Assert.InRange(error, 0, Tolerance);
        double[] singular = [.. Dense(all).Svd().S];
        double missed = Missed(all, modes).FrobeniusNorm();
        int fewest =
            Enumerable.Range(0, singular.Length).First(count => singular[count..].Sum(s => s * s) <= 1.0001 * missed * missed);
        Assert.InRange(modes.Rows, fewest, fewest + spareModes);
    }

    [Fact]
    public void The_Pareto_front_is_the_rows_that_no_other_beats_everywhere()
    {
        var random = new Random(2);
        double[][] rows =
            [.. Enumerable.Range(0, 200).Select(_ => new[] { random.NextDouble(), random.NextDouble(), random.NextDouble() })];

        List<int> front = ParetoFront.Of(Matrix.FromRows(3, rows), slack: 0);

        Assert.Equal(
            Enumerable.Range(0, rows.Length)
                .Where(row => !rows.Any(other => other.Zip(rows[row]).All(pair => pair.First > pair.Second))),
            front.Order());
    }
}
