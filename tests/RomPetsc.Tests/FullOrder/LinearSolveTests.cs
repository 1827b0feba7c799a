using System.Text.RegularExpressions;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.FullOrder;

/// <summary>Our own factorisations and smoother inside whole solves, against PETSc's.</summary>
public sealed partial class LinearSolveTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("-fieldsplit_solid_pc_type", "cholesky")]
    [InlineData("-fieldsplit_solid_pc_factor_mat_ordering_type", "rcm")]
    [InlineData("-fieldsplit_solid_pc_factor_mat_solver_type", "mumps")]
    [InlineData("-fieldsplit_solid_ksp_type", "bicg")]
    public void An_option_of_PETScs_factorisation_chooses_it(string option, string value)
    {
        Outcome outcome =
            new Tool().Run("solve", Strip.Case, "--out", scratch["out"], "--", option, value, "-snes_view").Expect(0);

        Assert.Contains("type: cholesky", outcome.Output);
        Assert.Contains("supernodal", outcome.Output);
        Results.In(scratch["out"]).AssertSameSolve(Strip.Solved);
    }

    [Fact]
    public void A_wrong_size_of_groups_is_named() => Assert.Contains(
        "-fieldsplit_solid_pc_supernodal_group must be a number of nodes",
        new Tool().Run("solve", Strip.Case, "--out", scratch["out"], "--", "-fieldsplit_solid_pc_supernodal_group", "some")
            .Expect(2).Error);

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Multigrid_takes_few_iterations_on_long_thin_cells(int ranks)
    {
        File.Copy(Checkout.Example("cell.msh"), scratch["cell.msh"]);
        string path =
            scratch.Write("cell.toml", Times().Replace(File.ReadAllText(Checkout.Example("cell.toml")), "times = [1e6]"));
        Results Solve(string solver, int count)
        {
            new Tool { Ranks = count }
                .Run("solve", path, "--out", scratch[solver], "--fields", "0", "--", "-rompetsc_solver", solver).Expect(0);
            return Results.In(scratch[solver]);
        }

        Results found = Solve("multigrid", ranks);

        Assert.InRange((double)found.Summary["linear_iterations"] / (double)found.Summary["newton_iterations"], 1, 15);
        found.AssertProbesNear(Solve("direct", 0), Strip.SolverTolerance);
    }

    [GeneratedRegex(@"times = \[[^\]]*\]\ntolerance = .*")]
    private static partial Regex Times();
}
