using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.FullOrder;

/// <summary>The reference histories come from benchmarks/peer/thm_dolfinx.py with a Newton tolerance of 1e-10.</summary>
[Trait("Category", "Petsc")]
public class ReferenceTests
{
    [Theory]
    [InlineData("repository", 0)]
    [InlineData("repository", 2)]
    [InlineData("repository-hot", 0)]
    [InlineData("repository-hot", 2)]
    [InlineData("heater3d", 0)]
    [InlineData("heater3d", 2)]
    public void Solve_matches_the_DOLFINx_peer(string name, int ranks)
    {
        using var scratch = new Scratch();
        new Tool { Ranks = ranks }.Run("solve", Checkout.Example(name + ".toml"), "--out", scratch["out"], "--fields", "0")
            .Expect(0);
        Results.In(scratch["out"])
            .AssertProbesNear(Results.Of(Path.Combine(Checkout.Root, "tests", "reference", name + ".csv")), 1e-5);
    }
}
