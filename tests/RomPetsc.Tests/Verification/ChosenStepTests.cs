using System.Globalization;
using System.Xml.Linq;
using RomPetsc.Numerics;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>The steps that <c>[time] tolerance</c> chooses.</summary>
public sealed class ChosenStepTests(ITestOutputHelper output) : VerificationTest(output)
{
    [SkippableFact]
    public void Steps_end_at_the_kinks_of_a_table()
    {
        // The scheme integrates a line exactly. Newton's method goes on to rounding here, so that it leaves no error either.
        Solution solution = Solve(
            Heated("{ table = [[0, 0], [1234, 900], [5678, 100], [5700, 0], [1e4, 0]] }"),
            "--", "-snes_convergence_test", "default", "-snes_rtol", "1e-11", "-snes_atol", "1e-16");

        Assert.Subset(solution.Times.ToHashSet(), new HashSet<double> { 1234, 5678, 5700, 1e4 });
        double heat = 900 * 1234 / 2.0 + 500 * (5678 - 1234) + 50 * 22;
        Within(1e-10, "chosen steps, table", solution.Last, "T", _ => heat / new Rock().HeatCapacity);
    }

    [SkippableFact]
    public void Steps_find_a_pulse_that_lasts_a_thousandth_of_the_run()
    {
        Solution solution = Solve(Heated("'1e5 * exp(-((t - 6543) / 5)^2)'"));

        Within(1e-3, "chosen steps, pulse", solution.Last, "T", _ => 1e5 * 5 * Math.Sqrt(Math.PI) / new Rock().HeatCapacity);
        Assert.InRange(solution.Times.Length, 10, 200);
    }

    [SkippableFact]
    public void A_load_without_a_bound_cannot_meet_the_tolerance_and_the_error_says_where()
    {
        string path = Scratch.Write("case.toml", Heated("'1e3 * sin(1e-3 / (t - 4321.1)) / (t - 4321.1)^2'").Text);

        string error = new Tool().Run("solve", path, "--out", Scratch["out"], "--fields", "0").Expect(3).Error;

        Assert.Matches(@"case.toml:\d+.*time.tolerance = 0.001 cannot be met", error);
    }

    [SkippableFact]
    public void A_tolerance_below_what_can_be_estimated_is_refused()
    {
        string path = Scratch.Write("case.toml", (Heated("1") with { Time = "end = 1\ntolerance = 1e-12" }).Text);

        Assert.Matches(@"case.toml:\d+.*time.tolerance .*1e-0?6", new Tool().Run("check", path).Expect(2).Error);
    }

    [Fact]
    public void A_case_with_only_an_end_and_a_tolerance_is_solved_trained_predicted_and_validated()
    {
        string path = Strip.ForTraining(Scratch, ("steps = 12", "tolerance = 1e-3")), model = Scratch["model/model.rom"];

        new Tool().Run("solve", path, "--out", Scratch["full"], "--fields", "4").Expect(0);
        new Tool().Run("train", path, "--out", Scratch["model"]).Expect(0);
        new Tool().Run("predict", model, "--out", Scratch["reduced"], "--fields", "4").Expect(0);
        new Tool().Run("validate", model, path, "--out", Scratch["check"], "--count", "2").Expect(0);

        foreach (string folder in (string[])["full", "reduced"])
        {
            Results run = Results.In(Scratch[folder]);
            double[] times = run.Probes["time"], frames = FrameTimes(folder);
            Assert.Subset(times.ToHashSet(), frames.ToHashSet());
            Assert.InRange(frames.Length, 3, 5);
            Assert.Equal([1.2e6, 1.2e6], [times[^1], frames[^1]]);

            string fine = Strip.Changed(
                Scratch, ("end = 1.2e6\nsteps = 12", $"times = [{string.Join(", ", times)}]\ntolerance = 1e-5"));
            new Tool().Run("solve", fine, "--out", Scratch["fine"], "--fields", "0").Expect(0);
            run.AssertProbesNear(Results.In(Scratch["fine"]), 1e-3);
        }
        Results full = Results.In(Scratch["full"]);
        Assert.Equal(full.Probes["time"].Length - 1, (int)full.Summary["steps"]);
        Assert.InRange((double)full.Summary["time_error"], 1e-4, 1e-3);

        // The model's steps serve all of the ranges, but only the outputs, and so are fewer than one solve takes.
        double stepsOfModel = Results.In(Scratch["reduced"]).Probes["time"].Length - 1;
        Assert.InRange(stepsOfModel / (int)full.Summary["steps"], 0.5, 1);
    }

    private double[] FrameTimes(string folder) => [.. XDocument.Load(Scratch[$"{folder}/fields.pvd"]).Descendants("DataSet")
        .Select(frame => double.Parse(frame.Attribute("timestep").Value, CultureInfo.InvariantCulture))];

    /// <summary>An insulated square, whose temperature is the integral of its source over its heat capacity.</summary>
    private Problem Heated(string source) => new(
        Mesh(Geometries.Square(1)), new() { More = $"heat_source = {source}" }, "boundary.normal_displacement = 0",
        new Point3(0.3, 0.4, 0))
    { Time = "end = 1e4\ntolerance = 1e-3" };
}
