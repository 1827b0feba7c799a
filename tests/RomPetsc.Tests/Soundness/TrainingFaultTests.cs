using System.Text.Json.Nodes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Soundness;

public sealed class TrainingFaultTests : SoundnessTest
{
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_corner_that_collapses_is_named_and_the_finished_solves_are_kept(int ranks)
    {
        string error = new Tool { Ranks = ranks }.Run("train", Case("collapse-in-training/case"), "--out", Scratch["m"])
            .Expect(3).Error;

        // The sample bears 2c cos ϕ/(1 − sin ϕ), which is 0.8248 of that load.
        Assert.Matches(@"at c = 1e6, load = 4\.2e6 failed\. .*collapses at t = 0\.824", error);
        Assert.Contains("--resume", error);
        Assert.NotEmpty(Directory.GetFiles(Scratch["m/checkpoint"], "full-solve-0*.h5"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_first_phase_may_be_at_rest(int ranks)
    {
        string path = Case("train-quiet-first-phase/case");
        string model = Path.Combine(Run(ranks, "train", path).Folder, "model.rom");

        Assert.Equal(3, (int)Run(0, "validate", model, path, "--count", "3").Summary["within_tolerance"]);
    }

    [Fact]
    public void When_the_candidates_run_out_the_advice_is_to_raise_their_number() => Assert.Contains(
        "Raise training.candidates",
        new Tool().Run(
            "train", Case("false-p-error/wide", "", "[training]\ncandidates = 2"), "--out", Scratch["m"], "--tolerance", "1e-5")
            .Expect(3).Error);

    [Fact]
    public void Snapshots_may_fill_the_whole_space_of_a_small_mesh()
    {
        string path = Case("false-p-error/wide", "", "[training]\nindicator = 'true_error'\ncandidates = 20");

        Result trained = Run(0, "train", path, "--tolerance", "1e-4");

        Run(0, "validate", Path.Combine(trained.Folder, "model.rom"), path, "--count", "3");
        Assert.InRange((double)trained.Summary["max_error"]["p"], 1e-7, 1e-4);
    }

    [Fact]
    public void A_loose_tolerance_on_time_does_not_limit_that_of_the_model()
    {
        string path = Case("false-p-error/wide", "tolerance = 1e-3", "tolerance = 3e-2");

        Result trained = Run(0, "train", path, "--tolerance", "1e-4");

        Assert.InRange((double)trained.Summary["comparisons"][0]["error"]["p"], 1e-7, 1e-4);
    }

    [Fact]
    public void Solves_are_rough_but_for_the_first_and_the_two_that_confirm_the_model()
    {
        Result trained = Run(0, "train", Case("false-p-error/wide", "[1, 8]", "[1, 2]"), "--tolerance", "1e-2");

        JsonNode[] solves = [.. trained.Summary["comparisons"].AsArray()];
        Assert.Equal([0, solves.Length - 2, solves.Length - 1],
            solves.Index().Where(each => !(bool)each.Item["rough"]).Select(each => each.Index));
        Assert.All(solves[^2..], solve => Assert.False((bool)solve["in_basis"]));
    }
}
