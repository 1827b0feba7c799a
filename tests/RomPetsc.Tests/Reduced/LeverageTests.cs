using RomPetsc.Numerics;
using RomPetsc.Tests.Numerics;
using RomPetsc.Training.Sampling;
using Build = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace RomPetsc.Tests.Reduced;

public class LeverageTests
{
    [Fact]
    public void Leverages_are_those_of_the_inverted_Gramian_of_the_runs_that_were_taken()
    {
        const int Modes = 12;
        var random = new Random(1);
        Matrix[] runs = [.. Enumerable.Range(0, 9).Select(run => NnlsTests.Draw(1 + run % 4, Modes, random).Scaled(1e3))];
        Build[] dense = Array.ConvertAll(runs, run => Build.Create(run.Rows, Modes, (row, column) => run[row, column]));
        var leverages = new Leverages(runs);
        MathNet.Numerics.LinearAlgebra.Matrix<double> gramian = Build.CreateIdentity(Modes);

        foreach (int taken in (int[])[3, 0, 7, 2, 6])
        {
            leverages.Take(taken);
            gramian += dense[taken].TransposeThisAndMultiply(dense[taken]);

            Assert.All(dense, (run, index) =>
                Assert.Equal(1, leverages.Of(index) / (run * gramian.Solve(run.Transpose())).Trace(), 1e-8));
        }
    }
}
