using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

/// <summary>Other launchers than Open MPI's, imitated by the variables that they set or leave out.</summary>
[Collection(nameof(RunsAlone))]
public sealed class LauncherTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("unset OMPI_COMM_WORLD_RANK OMPI_COMM_WORLD_SIZE")]
    [InlineData("export OMPI_COMM_WORLD_RANK=$((1 - OMPI_COMM_WORLD_RANK))")]
    [Trait("Category", "Petsc")]
    public void The_ranks_are_those_of_MPI_whatever_the_environment_says(string change)
    {
        new Tool { Program = "sh", Ranks = 2 }
            .Run("-c", $"{change}; exec \"$0\" \"$@\"", Tool.Rompetsc, "solve", Strip.Case, "--out", scratch["out"]).Expect(0);

        var results = Results.In(scratch["out"]);
        results.AssertSameSolve(Strip.Solved);
        Assert.Equal(2, (int)results.Summary["ranks"]);
    }

    [Fact]
    [Trait("Category", "Petsc")]
    public void Every_rank_ends_when_the_folder_cannot_be_used_even_if_the_launcher_ends_none()
    {
        string file = scratch.Write("taken", ""), script = "\"$0\" \"$@\"; echo \"status $?\"";
        int alone = new Tool().Run("solve", Strip.Case, "--out", file).Status;

        Outcome outcome = new Tool { Program = "sh", Ranks = 2 }
            .Run("-c", script, Tool.Rompetsc, "solve", Strip.Case, "--out", file).Expect(0);

        Assert.NotEqual(0, alone);
        Assert.Equal($"status {alone}\nstatus {alone}\n", outcome.Output);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal));
    }

    [Fact]
    public void A_later_task_of_a_job_step_predicts_its_shard_or_says_that_it_does_nothing()
    {
        var task = new Tool { Environment = new() { ["SLURM_PROCID"] = "1", ["SLURM_STEP_NUM_TASKS"] = "2" } };
        string model = Path.Combine(Checkout.Root, "tests/RomPetsc.Tests/Fixtures/format-1/model.rom");
        string[] predict = ["predict", model, "--samples", scratch.Write("samples.csv", "power\n80\n90\n100\n110\n")];

        task.Run([.. predict, "--shard", "2/2", "--out", scratch["shard"]]).Expect(0);
        string warning = task.Run([.. predict, "--out", scratch["idle"]]).Expect(0).Error;

        Assert.Equal(3, File.ReadAllLines(scratch["shard/samples.csv"]).Length);
        Assert.Contains("task 1 of 2 does nothing", warning);
        Assert.False(Directory.Exists(scratch["idle"]));
    }
}
