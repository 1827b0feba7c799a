using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using RomPetsc.Checkpoints;
using RomPetsc.Storage;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

[Collection(nameof(RunsAlone))]
public sealed class SolveCheckpointTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Checkpoint => scratch["out/checkpoint/solve.h5"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    [Trait("Category", "Petsc")]
    public void A_solve_killed_twice_and_resumed_on_other_ranks_equals_an_unbroken_one()
    {
        string first = new Tool { Ranks = 2 }.KillWhen(() => StepOnDisk() >= 3, Solve(Strip.Case, "--resume"));
        int early = StepOnDisk();
        new Tool { Ranks = 3 }.KillWhen(() => StepOnDisk() > early, Solve(Strip.Case, "--resume"));
        int late = StepOnDisk(), earlierIterations = OnDisk("counters")[1];

        // Another run in the same folder clears what was staged there.
        Directory.Delete(scratch["out/.rompetsc-staging"], recursive: true);
        string monitor = new Tool().Run(Solve(Strip.Case, "--resume", "--", "-snes_monitor")).Expect(0).Output;
        int lastIterations = Regex.Count(monitor, @"(?m)^ *[1-9]\d* SNES Function norm");

        var results = Results.In(scratch["out"]);
        results.AssertSameSolve(Strip.Solved);
        Assert.Contains("starts from the beginning", first);
        Assert.Equal(late, (int)results.Summary["resumed_after_step"]);
        Assert.InRange(earlierIterations, late, int.MaxValue);
        Assert.Equal(earlierIterations + lastIterations, (int)results.Summary["newton_iterations"]);
        Assert.False(Directory.Exists(scratch["out/checkpoint"]));

        var frames = XDocument.Load(scratch["out/fields.pvd"]).Descendants("DataSet").ToList();
        Assert.Equal(results.Probes["time"], frames.Select(
            frame => double.Parse(frame.Attribute("timestep").Value, CultureInfo.InvariantCulture)));
        Assert.All(frames, frame => Assert.True(File.Exists(scratch["out/" + frame.Attribute("file").Value])));
        int pieces = 2 * (early + 1) + 3 * (late - early) + 12 - late;
        Assert.Equal(pieces, Directory.GetFiles(scratch["out/fields"], "*.vtu").Length);
    }

    [Theory]
    [InlineData("order = 2", 2, 0)]
    [InlineData("tolerance = 1e-3", 0, 2)]
    [Trait("Category", "Petsc")]
    public void A_solve_of_second_order_resumes_on_other_ranks_with_its_steps_and_its_estimate(string key, int before, int after)
    {
        string path = Strip.Changed(scratch, ("steps = 12", $"steps = 12\n{key}"));
        new Tool().Run("solve", path, "--out", scratch["whole"], "--fields", "13").Expect(0);

        new Tool { Ranks = before }.KillWhen(() => StepOnDisk() >= 7, Solve(path));
        int step = StepOnDisk();
        new Tool { Ranks = after }.Run(Solve(path, "--resume")).Expect(0);

        Results whole = Results.In(scratch["whole"]), resumed = Results.In(scratch["out"]);
        resumed.AssertSameSolve(whole);
        resumed.AssertProbesNear(whole, 1e-11);
        Assert.Equal((int)whole.Summary["newton_iterations"], (int)resumed.Summary["newton_iterations"]);
        Assert.Equal(step, (int)resumed.Summary["resumed_after_step"]);
        Assert.Equal((int)whole.Summary["steps"], (int)resumed.Summary["steps"]);
        Assert.Equal(1, (double)resumed.Summary["time_error"] / (double)whole.Summary["time_error"], 1e-8);
        Assert.Equal(13, XDocument.Load(scratch["out/fields.pvd"]).Descendants("DataSet").Count());
    }

    [Fact]
    [Trait("Category", "Petsc")]
    public void Resuming_names_every_change_and_loses_nothing()
    {
        string path = Strip.Changed(scratch);
        new Tool().KillWhen(() => StepOnDisk() >= 1, Solve(path, "--set", "power=120"));
        byte[] before = File.ReadAllBytes(Checkpoint);
        Strip.Changed(scratch, ("strip.msh", "two-cells.msh"), ("poisson_ratio = 0.25", "poisson_ratio = 0.2"));

        string error = new Tool().Run(Solve(path, "--resume", "--set", "power=130")).Expect(2).Error;

        Assert.Contains("materials.salt.poisson_ratio was 0.25 and is now 0.2.", error);
        Assert.Contains("parameters.power.value was 120 and is now 130.", error);
        Assert.Contains("two-cells.msh has changed.", error);
        Assert.Equal(before, File.ReadAllBytes(Checkpoint));
    }

    [SkippableFact]
    [Trait("Category", "Petsc")]
    public void A_new_run_that_meets_a_full_disk_leaves_the_old_checkpoint_and_its_frames_whole()
    {
        Skip.IfNot(File.Exists("/dev/full"), "There is no device that is always full.");
        new Tool().KillWhen(() => StepOnDisk() >= 2, Solve(Strip.Case));
        byte[] frame = File.ReadAllBytes(scratch["out/.rompetsc-staging/fields/frame-0001.vtu"]);
        File.Delete(scratch["out/checkpoint/.solve.h5.partial"]);
        File.CreateSymbolicLink(scratch["out/checkpoint/.solve.h5.partial"], "/dev/full");

        string error = new Tool { Ranks = 2 }.Run(Solve(Strip.Case, "--set", "power=60")).Expect(1).Error;
        new Tool().Run(Solve(Strip.Case, "--resume")).Expect(0);

        Assert.Contains("holds an interrupted solve", error);
        Assert.Contains("solve.h5: The file cannot be written: the disk is full.", error);
        var results = Results.In(scratch["out"]);
        results.AssertSameSolve(Strip.Solved);
        Assert.InRange((int)results.Summary["resumed_after_step"], 2, 11);
        Assert.Equal(frame, File.ReadAllBytes(scratch["out/fields/frame-0001.vtu"]));
    }

    [Fact]
    public void Checkpoints_wait_half_a_minute_and_take_three_percent_at_most()
    {
        var time = new SteppedTime();
        var clock = new CheckpointClock(null, time);
        bool DueAfter(int seconds)
        {
            time.Seconds += seconds;
            return clock.IsDue;
        }

        Assert.Equal([false, true], [DueAfter(29), DueAfter(2)]);
        clock.Time(() => time.Seconds += 3);
        Assert.Equal([false, true], [DueAfter(99), DueAfter(2)]);
        Assert.True(new CheckpointClock(0, time).IsDue);
    }

    private string[] Solve(string path, params string[] more) =>
        ["solve", path, "--out", scratch["out"], "--fields", "13", "--checkpoint-every", "0", .. more];

    private int StepOnDisk() => File.Exists(Checkpoint) ? OnDisk("step")[0] : 0;

    private int[] OnDisk(string path)
    {
        using var file = new StoreReader(Checkpoint, SolveCheckpoint.Format);
        return file.Integers(path);
    }

    private sealed class SteppedTime : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
