using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Reduced;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

[Collection(nameof(RunsAlone))]
[Trait("Category", "Petsc")]
public sealed class ParallelTrainingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_killed_and_resumed_training_gives_the_same_bytes_as_an_unbroken_one()
    {
        string path = Strip.ForTraining(scratch);
        var tool = new Tool { Ranks = 2 };
        tool.Run(Train(path, "unbroken", "1e-2")).Expect(0);

        tool.KillWhen(() => File.Exists(scratch["broken/checkpoint/full-solve-001.h5"]), Train(path, "broken", "1e-2"));
        JsonNode resumed = tool.Run(Train(path, "broken", "1e-2", "--resume")).Expect(0).Json;

        Assert.Equal(1, (int)resumed["reused_solves"]);
        Assert.Equal(File.ReadAllBytes(scratch["unbroken/model.rom"]), File.ReadAllBytes(scratch["broken/model.rom"]));
    }

    [Fact]
    public void A_tighter_tolerance_reuses_the_solves_on_ranks_that_have_no_sampled_element()
    {
        string path = Strip.ForTraining(scratch);
        JsonNode loose = new Tool().Run(Train(path, "out", "3e-2")).Expect(0).Json;
        double secondsOfLoose = (double)JsonNode.Parse(File.ReadAllText(scratch["out/checkpoint/training-seconds.txt"]));

        JsonNode tight = new Tool { Ranks = 4 }.Run(Train(path, "out", "3e-3", "--resume")).Expect(0).Json;
        JsonNode validation = new Tool { Ranks = 3 }
            .Run("validate", scratch["out/model.rom"], path, "--out", scratch["check"], "--count", "3", "--json").Expect(0).Json;

        Assert.Equal((int)loose["full_solves"], (int)tight["reused_solves"]);
        Assert.Equal((double)loose["train_seconds"], (double)loose["total_train_seconds"]);
        Assert.Equal(secondsOfLoose, (double)tight["total_train_seconds"] - (double)tight["train_seconds"], 1e-9);
        Assert.InRange(secondsOfLoose, double.Epsilon, (double)loose["train_seconds"]);
        Assert.True((int)tight["modes"] > (int)loose["modes"]);
        Assert.All(validation["max_error"].AsObject(), error => Assert.InRange((double)error.Value, 1e-9, 3e-3));
        CaseDefinition definition = CaseReader.Read(path, new Findings());
        long[][] cellsByRank = ThreadRanks.Run(4, ranks =>
            Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path, null, ranks), new Findings()).Part()
                .Blocks.SelectMany(block => block.CellIds).ToArray());
        using var model = new ModelFile(scratch["out/model.rom"]);
        Assert.InRange(cellsByRank.Count(cells => cells.Intersect(model.Record.SampledCells).Any()), 1, 3);
    }

    [Fact]
    public void Solves_side_by_side_give_the_model_and_the_warnings_of_one_rank_and_resume_within_a_batch()
    {
        string path = Strip.Changed(scratch, ("295", "440"));
        JsonNode alone = new Tool().Run(Train(path, "alone", "1e-2")).Expect(0).Json;

        var tool = new Tool { Ranks = 2 };
        var shared = tool.Run(Train(path, "shared", "1e-2", "--verbose")).Expect(0);

        Assert.Contains("Full solves 4 to 7", shared.Error);
        Assert.Contains("power = 140", Boiling(alone));
        Assert.Equal(Boiling(alone), Boiling(shared.Json));
        Assert.Equal((int)alone["full_solves"], (int)shared.Json["full_solves"]);
        Predict("shared").AssertProbesNear(Predict("alone"), 1e-3);

        byte[] unbroken = File.ReadAllBytes(scratch["shared/model.rom"]);
        foreach (string later in Directory.GetFiles(scratch["shared/checkpoint"], "full-solve-*.h5").Order().Skip(4))
            File.Delete(later);
        Assert.Equal(4, (int)tool.Run(Train(path, "shared", "1e-2", "--resume")).Expect(0).Json["reused_solves"]);
        Assert.Equal(unbroken, File.ReadAllBytes(scratch["shared/model.rom"]));

        static string Boiling(JsonNode summary) =>
            summary["warnings"].AsArray().Select(each => (string)each).Single(each => each.Contains("boil"));

        Results Predict(string model)
        {
            new Tool().Run("predict", scratch[$"{model}/model.rom"], "--out", scratch[$"{model}-run"]).Expect(0);
            return Results.In(scratch[$"{model}-run"]);
        }
    }

    [Fact]
    public void A_rank_may_have_no_cell() => new Tool { Ranks = 3 }
        .Run(Train(Strip.ForTraining(scratch, ("strip.msh", "two-cells.msh")), "out", "1e-2")).Expect(0);

    [SkippableFact]
    public void Finished_solves_outlive_a_changed_range_and_a_full_disk()
    {
        Skip.IfNot(File.Exists("/dev/full"), "There is no device that is always full.");
        string path = Strip.ForTraining(scratch);
        new Tool().KillWhen(() => File.Exists(scratch["out/checkpoint/full-solve-002.h5"]), Train(path, "out", "1e-2"));
        List<byte[]> Stored() => [.. Directory.GetFiles(scratch["out/checkpoint"], "*.h5").Order().Select(File.ReadAllBytes)];
        List<byte[]> before = Stored();
        Strip.ForTraining(scratch, ("[60, 140]", "[160, 200]"), ("value = 100", "value = 180"));
        File.CreateSymbolicLink(scratch["out/checkpoint/.full-solve-next.h5.partial"], "/dev/full");

        string refusal = new Tool().Run(Train(path, "out", "1e-2", "--resume")).Expect(2).Error;
        string failure = new Tool().Run(Train(path, "out", "1e-2")).Expect(1).Error;

        Assert.Contains("It was solved at power = 100, which parameters.power no longer allows.", refusal);
        Assert.Contains("--resume would reuse them", failure);
        Assert.Contains("the disk is full", failure);
        Assert.Equal(before, Stored());
    }

    private string[] Train(string path, string folder, string tolerance, params string[] more) =>
        ["train", path, "--out", scratch[folder], "--tolerance", tolerance, "--json", .. more];
}
