using RomPetsc.FullOrder;

namespace RomPetsc.Tests.FullOrder;

public class LinearSolverChoiceTests
{
    [Theory]
    [InlineData(3, 1, "suitesparse mumps", 100_000)]
    [InlineData(3, 1, "hypre superlu_dist", 100_000)]
    [InlineData(3, 4, "suitesparse", 50_000)]
    [InlineData(2, 4, "suitesparse mumps", 1_500_000)]
    [InlineData(2, 4, "suitesparse superlu_dist", 100_000)]
    [InlineData(2, 1, "hypre superlu_dist", 1_500_000)]
    public void Multigrid_takes_over_sooner_on_several_ranks(int dimension, int ranks, string packages, long most) =>
        Assert.Equal(most, LinearSolverChoice.MostDirect(dimension, ranks, packages.Split(' ').Contains));
}
