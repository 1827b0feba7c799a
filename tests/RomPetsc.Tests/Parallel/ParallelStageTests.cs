using RomPetsc.Checkpoints;
using RomPetsc.Reduced;
using RomPetsc.Storage;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

/// <summary>The strip, whose tail is dug out and then filled with warm, wet backfill, while its drain is sealed.</summary>
[Trait("Category", "Petsc")]
public sealed class ParallelStageTests : IDisposable
{
    private static readonly (string, string)[] Stages =
    [
        ("[materials.clay]", "[materials.clay]\nuntil = 2e5\nsupport = { table = [[2e5, 1], [9e5, 0]] }"),
        ("[initial]", Verification.Rock.Claystone.Table("fill", """
            groups = ["clay"]
            from = 6e5
            initial = { temperature = 300, pressure = 5e5 }
            [initial]
            """)),
        ("[boundaries.drain]", "[boundaries.end]\ngroups = [\"xmax\"]\nnormal_displacement = 0\n[boundaries.drain]"),
        ("pressure = \"1e6 -", "[boundaries.open]\ngroups = [\"drain\"]\nuntil = 7.5e5\npressure = \"1e6 -"),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>On two ranks, the second has no material between the digging and the filling.</summary>
    [Theory]
    [InlineData("order = 1", "multigrid", 2, 2e5, Strip.SolverTolerance)]
    [InlineData("tolerance = 1e-2", "direct", 0, 6e5, 2e-3)]
    public void A_staged_solve_that_is_killed_and_resumed_equals_an_unbroken_one(
        string time, string solver, int ranks, double killedAfter, double tolerance)
    {
        string path = Strip.Changed(scratch, [("steps = 12", $"steps = 12\n{time}"), .. Stages]);
        new Tool().Run("solve", path, "--out", scratch["whole"], "--fields", "1").Expect(0);
        string[] resume =
            ["solve", path, "--out", scratch["out"], "--fields", "1", "--checkpoint-every", "0", "--resume"];
        var tool = new Tool { Ranks = ranks, Environment = { ["PETSC_OPTIONS"] = $"-rompetsc_solver {solver}" } };

        tool.KillWhen(() => TimeOnDisk() > killedAfter, resume);
        tool.Run(resume).Expect(0);

        Results expected = Results.In(scratch["whole"]), resumed = Results.In(scratch["out"]);
        resumed.AssertProbesNear(expected, tolerance);
        Assert.Equal(
            expected.Probes["time"].Select(each => each is > 2e5 and <= 6e5), resumed.Probes["tail.p"].Select(double.IsNaN));
        Assert.InRange((double)resumed.Summary["water_balance"]["relative_error"], 0, 1e-4);
        Assert.InRange((double)resumed.Summary["energy_balance"]["relative_error"], 0, 1e-4);
    }

    [Fact]
    public void A_reduced_model_follows_the_stages_at_a_parameter_that_it_has_not_seen()
    {
        const double Tolerance = 1e-2;
        const string Quantity = "[quantities.squeeze]\nfield = \"total_stress_xx\"\ngroup = \"fill\"\n";
        string path = Strip.ForTraining(scratch, [.. Stages, ("[probes]", Quantity + "[probes]")]);
        new Tool { Ranks = 2 }.Run("train", path, "--out", scratch["model"], "--tolerance", $"{Tolerance}").Expect(0);
        new Tool().Run("solve", path, "--out", scratch["full"], "--set", "power=123", "--fields", "0").Expect(0);
        new Tool().Run("predict", scratch["model/model.rom"], "--out", scratch["reduced"], "--set", "power=123", "--fields", "3")
            .Expect(0);

        Results full = Results.In(scratch["full"]), reduced = Results.In(scratch["reduced"]);
        reduced.AssertProbesNear(full, Tolerance);
        Assert.Equal(full.Probes["tail.T"].Select(double.IsNaN), reduced.Probes["tail.T"].Select(double.IsNaN));

        // An estimate lies at most half above the largest error that training measured, unless the run is unlike all of those.
        using var file = new ModelFile(scratch["model/model.rom"]);
        double largest = file.Record.Comparisons.Max(each => each.Worst);
        Assert.InRange(largest, 0, Tolerance);
        Assert.InRange((double)reduced.Summary["estimated_error"], 0, 1.5 * largest);
        double Squeeze(Results run) => (double)run.Summary["quantities"]["squeeze"]["value"];
        Assert.Equal(Squeeze(full), Squeeze(reduced), Tolerance * Math.Abs(Squeeze(full)));
        Assert.Contains("NumberOfCells=\"24\"", File.ReadAllText(scratch["reduced/fields/frame-0000.vtu"]));
    }

    [Theory]
    [InlineData("[boundaries.prop]\ngroups = [\"ymax\"]\ndisplacement_x = 0\nuntil = 1e5", "cannot release the reactions")]
    [InlineData("[training]\nbasis = \"coupled\"", "needs the default basis")]
    public void Training_refuses_what_it_cannot_follow(string table, string message)
    {
        string path = Strip.ForTraining(scratch, [.. Stages, ("[probes]", $"{table}\n[probes]")]);
        Assert.Contains(message, new Tool().Run("train", path, "--out", scratch["model"]).Expect(2).Error);
    }

    private double TimeOnDisk()
    {
        if (!File.Exists(scratch["out/checkpoint/solve.h5"]))
            return 0;
        using var file = new StoreReader(scratch["out/checkpoint/solve.h5"], SolveCheckpoint.Format);
        return file.Doubles("time")[0];
    }
}
