using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

[Collection(nameof(RunsAlone))]
[Trait("Category", "Petsc")]
public sealed class ParallelSolveTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("direct", 3)]
    [InlineData("direct", 4)]
    [InlineData("multigrid", 1)]
    [InlineData("multigrid", 3)]
    [InlineData("multigrid", 4)]
    public void Any_number_of_ranks_gives_the_same_solve(string solver, int ranks) =>
        Solve(Strip.Case, solver, ranks).AssertSameSolve(Strip.Solved);

    [Theory]
    [InlineData("direct")]
    [InlineData("multigrid")]
    public void Two_ranks_give_the_same_solve(string solver) => Solve(Strip.Case, solver, 2).AssertSameSolve(Strip.Solved);

    /// <summary>A smoother that hardly smooths stands for one on stretched cells.</summary>
    [Theory]
    [InlineData("chebyshev", 0)]
    [InlineData("richardson", 1)]
    public void Slow_multigrid_gets_one_warning(string smoother, int warnings)
    {
        Outcome outcome = new Tool().Run(
            "solve", Strip.Case, "--out", scratch["out"], "--", "-rompetsc_solver", "multigrid",
            "-fieldsplit_solid_mg_levels_ksp_type", smoother, "-fieldsplit_solid_mg_levels_ksp_richardson_scale", "5e-4");

        Assert.Equal(warnings, outcome.Expect(0).Error.Split("Multigrid takes").Length - 1);
    }

    [Fact]
    public void A_rank_may_have_no_cell()
    {
        string twoCells = Strip.Changed(scratch, ("strip.msh", "two-cells.msh"));
        Results alone = Solve(twoCells, "direct", 0);
        Solve(twoCells, "direct", 3).AssertSameSolve(alone);
        Solve(twoCells, "multigrid", 3).AssertSameSolve(alone);
    }

    [Fact]
    public void An_exception_on_one_rank_ends_the_job_with_its_message()
    {
        // Only rank 1 has cells beyond x = 4, and the checks before the run do not try the third step.
        string failing = Strip.Changed(
            scratch,
            ("[materials.clay]", "[materials.clay]\nheat_source = \"sqrt(1 - 2 * step(x - 7) * step(1 - abs(t - 3e5)))\""));

        Outcome outcome = new Tool { Ranks = 2 }.Run("solve", failing, "--out", scratch["out"]).Expect(2);

        Assert.Matches("error on rank 1: .*heat_source' is not a finite number at .* t = 300000 s", outcome.Error);
        Assert.False(File.Exists(scratch["out/probes.csv"]));
    }

    [Fact]
    public void Leaving_GMRES_out_changes_no_result_and_can_be_turned_off()
    {
        Assert.Contains("type: preonly", OuterSolvers("chosen"));
        Assert.Equal(["type: fgmres"], OuterSolvers("kept", "-ksp_type", "fgmres"));
        Results.In(scratch["chosen"]).AssertSameSolve(Results.In(scratch["kept"]));

        string[] OuterSolvers(string folder, params string[] options) =>
        [
            .. new Tool().Run(["solve", Strip.Case, "--out", scratch[folder], "--", "-ksp_view", .. options]).Expect(0).Output
                .Split("\nKSP Object:").Skip(1).Select(view => view.Split('\n')[1].Trim()).Distinct(),
        ];
    }

    [Fact]
    public void Options_for_PETSc_override_ours()
    {
        Outcome outcome = new Tool { Ranks = 2, Environment = { ["PETSC_OPTIONS"] = "-ksp_type bcgs" } }.Run(
            "solve", Strip.Case, "--out", scratch["out"], "--checkpoint-every", "0", "--",
            "-pc_type", "lu", "-pc_factor_mat_solver_type", "mumps", "-snes_view", "-snes_monitor", "-log_view").Expect(0);

        Results.In(scratch["out"]).AssertSameSolve(Strip.Solved);
        string[] expected =
        [
            "type: bcgs", "type: lu", "factorization: mumps", "SNES Function norm",
            "Initial state", "Time steps", "Checkpoints", "RomResidual",
        ];
        Assert.All(expected, text => Assert.Contains(text, outcome.Output));
        Assert.DoesNotContain("fieldsplit", outcome.Output);
    }

    [Theory]
    [InlineData(2, "-ksp_type", 1, "nonsense")]
    [InlineData(0, "-rompetsc_solver", 2, "-rompetsc_solver is 'nonsense'. Choose from: direct, multigrid.")]
    public void A_wrong_value_of_an_option_is_named_once(int ranks, string option, int status, string message)
    {
        Outcome outcome = new Tool { Ranks = ranks }.Run("solve", Strip.Case, "--out", scratch["out"], "--", option, "nonsense");

        Assert.Contains(message, Assert.Single(
            outcome.Expect(status).Error.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal)));
    }

    private Results Solve(string path, string solver, int ranks)
    {
        new Tool { Ranks = ranks }.Run("solve", path, "--out", scratch["out"], "--fields", "1", "--", "-rompetsc_solver", solver)
            .Expect(0);
        var results = Results.In(scratch["out"]);
        Assert.Equal(solver, (string)results.Summary["linear_solver"]);
        Assert.Equal(Math.Max(1, ranks), (int)results.Summary["ranks"]);
        return results;
    }
}
