using System.Text.Json.Nodes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

/// <summary>Meshes that MPI ranks read in pieces, refine and partition, and the files that they write together.</summary>
public sealed class SharedMeshTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("solve")]
    [InlineData("check")]
    [Trait("Category", "Petsc")]
    public void A_flat_cell_that_one_rank_sees_ends_all_with_one_message(string command)
    {
        string path = Strip.Changed(scratch, ("strip.msh", "flat.msh"));
        scratch.Write("flat.msh", $"""
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $Nodes
            62
            {string.Join('\n', Enumerable.Range(0, 62).Select(node => $"{node + 1} {node / 2} {(node == 61 ? 0 : node % 2)} 0"))}
            $EndNodes
            $Elements
            60
            {string.Join('\n', Enumerable.Range(1, 60).Select(cell => $"{cell} 2 0 {cell} {cell + 1} {cell + 2}"))}
            $EndElements

            """);

        string[] options = command == "solve" ? ["--out", scratch["out"]] : ["--parallel"];
        Outcome outcome = new Tool { Program = "sh", Ranks = 3 }.Run(
            ["-c", "\"$0\" \"$@\"; echo \"status $?\"", Tool.Rompetsc, command, path, .. options]);

        Assert.Equal("status 2\nstatus 2\nstatus 2\n", outcome.Output);
        Assert.Single(outcome.Error.Split('\n'), line => line.Contains("These cells are flat: 60.", StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Category", "Petsc")]
    public void A_refined_mesh_is_partitioned_checkpointed_in_stripes_and_resumed_on_other_ranks()
    {
        string path = Strip.Changed(scratch, ("[mesh]", "[mesh]\nrefine = 3"), ("steps = 12", "steps = 3"));
        string[] solve = ["solve", path, "--fields", "0", "--out"];
        new Tool().Run([.. solve, scratch["alone"]]).Expect(0);

        string checkpoint = scratch["out/checkpoint/solve.h5"];
        new Tool { Ranks = 3 }.KillWhen(() => File.Exists(checkpoint), [.. solve, scratch["out"], "--checkpoint-every", "0"]);
        long bytes = new FileInfo(checkpoint).Length;
        new Tool { Ranks = 2 }.Run([.. solve, scratch["out"], "--resume", "--", "-rompetsc_partition", "bisection"]).Expect(0);

        Assert.True(bytes > 4 << 20, $"{bytes} bytes lie in one stripe.");
        Assert.NotNull(Results.In(scratch["out"]).Summary["resumed_after_step"]);
        Results.In(scratch["out"]).AssertSameSolve(Results.In(scratch["alone"]));
    }

    [Fact]
    [Trait("Category", "Petsc")]
    public void Check_says_the_same_on_any_ranks()
    {
        string path = Strip.Changed(scratch, ("[mesh]", "[mesh]\nrefine = 2"));

        JsonNode alone = new Tool().Run("check", path, "--json").Expect(0).Json;
        JsonNode shared = new Tool { Ranks = 3 }.Run("check", path, "--parallel", "--json").Expect(0).Json;

        Assert.Equal(16 * (int)Strip.Solved.Summary["elements"], (int)shared["elements"]);
        foreach (string key in (string[])["dofs", "groups", "probe_materials", "initial_imbalance", "warnings"])
            Assert.Equal(alone[key].ToJsonString(), shared[key].ToJsonString());
    }

    [Fact]
    [Trait("Category", "Petsc")]
    public void The_mesh_error_is_the_change_that_refining_by_hand_gives()
    {
        new Tool { Ranks = 2 }.Run("solve", Strip.Case, "--out", scratch["out"], "--mesh-error").Expect(0);
        new Tool().Run("solve", Strip.Changed(scratch, ("[mesh]", "[mesh]\nrefine = 1")), "--out", scratch["fine"]).Expect(0);

        Results own = Results.In(scratch["out"]), fine = Results.In(scratch["fine"]);
        own.AssertSameSolve(Strip.Solved);
        Results.Of(scratch["out/probes-refined.csv"]).AssertProbesNear(fine, Strip.SolverTolerance);
        double ofPressure = own.Probes["joint.p"].Zip(fine.Probes["joint.p"], (one, other) => Math.Abs(one - other)).Max();
        double ofPeak =
            (double)fine.Summary["quantities"]["hottest"]["value"] - (double)own.Summary["quantities"]["hottest"]["value"];
        Assert.Equal(1, (double)own.Summary["refined"]["probe_changes"]["joint.p"] / ofPressure, 1e-2);
        Assert.Equal(1, (double)own.Summary["refined"]["quantity_changes"]["hottest"] / ofPeak, 1e-2);
        Assert.InRange((double)own.Summary["mesh_error"], 1e-3, 1);
        Assert.Contains("joint.p", File.ReadAllText(scratch["out/report.html"]).Split("Change</th>")[1]);
    }

    [Fact]
    public void A_stripped_model_predicts_the_same_and_refuses_fields()
    {
        string model = Path.Combine(Checkout.Root, "tests/RomPetsc.Tests/Fixtures/format-3/model.rom");
        string light = scratch["light/model.rom"];

        new Tool().Run("strip", model, "--out", scratch["light"]).Expect(0);
        new Tool().Run("predict", model, "--out", scratch["whole"]).Expect(0);
        new Tool().Run("predict", light, "--out", scratch["stripped"]).Expect(0);
        File.Copy(model, scratch["whole/model.rom"]);

        Assert.True(new FileInfo(light).Length < new FileInfo(model).Length);
        Assert.Equal(File.ReadAllText(scratch["whole/probes.csv"]), File.ReadAllText(scratch["stripped/probes.csv"]));
        Assert.Contains(
            "stripped of its mesh", new Tool().Run("predict", light, "--out", scratch["no"], "--fields", "1").Expect(2).Error);
        Assert.Contains(
            "would be lost", new Tool().Run("strip", scratch["whole/model.rom"], "--out", scratch["whole"]).Expect(2).Error);
    }
}
