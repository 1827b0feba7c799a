using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Output;

[Trait("Category", "Petsc")]
public sealed class SaturationOutputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void The_saturation_is_written_drawn_held_to_the_tolerance_and_fitted()
    {
        string path = Case("-2e6 - drying * (1 - exp(-t / 2e6))", "end = 1e7\nsteps = 10", """
            [parameters]
            drying = { value = 8e6, range = [4e6, 1.2e7] }
            [lines.up]
            from = [0.5, 0]
            to = [0.5, 1]
            points = 3
            """);
        string model = scratch["model/model.rom"];
        new Tool().Run("solve", path, "--out", scratch["full"], "--set", "drying=1e7", "--fields", "1").Expect(0);
        new Tool().Run("train", path, "--out", scratch["model"], "--tolerance", "1e-3").Expect(0);
        JsonNode check = new Tool().Run("validate", model, path, "--out", scratch["check"], "--count", "2", "--json")
            .Expect(0).Json;
        var full = Results.In(scratch["full"]);
        scratch.Write("log.csv", "time,0.saturation (%)\n" + string.Concat(
            full.Probes["time"].Zip(full.Probes["0.saturation"], (time, value) => $"{time},{100 * value}\n")));
        JsonNode fit = new Tool()
            .Run("calibrate", model, "--observations", scratch["log.csv"], "--sigma", "saturation=1e-3",
                "--out", scratch["fit"], "--json")
            .Expect(0).Json;

        static double Retained(double pressure) => 1 / Math.Sqrt(1 + Math.Pow((101325 - pressure) / 5e6, 2));
        Assert.Equal("0.saturation", full.Probes.Keys.Last());
        Assert.All(full.Probes["0.p"].Zip(full.Probes["0.saturation"]),
            each => Assert.Equal(Retained(each.First), each.Second, 1e-9));
        Assert.All(Lines.In(scratch["full"], "up"), row => Assert.Equal(Retained(row["p"]), row["saturation"], 1e-9));
        Assert.InRange((double)full.Summary["probe_errors"]["saturation"]["time_error"], 1e-5, 0.05);
        Assert.Matches("(?s)Name=.saturation.*Name=.suction.*Name=.relative_humidity",
            File.ReadAllText(scratch["full/fields/frame-0000.vtu"]));
        Assert.Contains(ParsedPage.In(scratch["full"]).Texts("figcaption"), caption => caption.Contains("The saturation at"));
        Assert.All(check["comparisons"].AsArray(),
            each => Assert.InRange((double)each["error_of_probes"]["saturation"], 1e-12, 1e-3));
        Assert.Equal(1e7, (double)fit["parameters"]["drying"], 1e5);
    }

    [SkippableTheory]
    [InlineData("saturation", "max", true)]
    [InlineData("suction", "min", true)]
    [InlineData("saturation", "min", false)]
    public void Rock_that_seems_to_get_wetter_beside_a_sudden_drying_gets_a_warning(string field, string peak, bool warns)
    {
        string path = Case("-1e7", "times = [100, 200]", $"[quantities.q]\nfield = '{field}'\ngroup = 'all'\npeak = '{peak}'");

        Outcome outcome = new Tool().Run("solve", path, "--out", scratch["out"], "--fields", "0").Expect(0);

        Assert.Equal(warns, outcome.Error.Contains("The peak of 'q' may be the mesh's overshoot"));
    }

    private string Case(string pressure, string time, string tables) => scratch.Write("case.toml", new Problem(
        Gmsh.Mesh(scratch, Geometries.Rectangle(1, 1, 1, 6), "-2", "column"),
        new Rock { Permeability = 1e-18, More = "retention = { law = 'van_genuchten', entry_pressure = 5e6, n = 2 }" }, $$"""
            all = { temperature = 300, displacement_x = 0, displacement_y = 0 }
            ymax = { pressure = "{{pressure}}" }
            {{tables}}
            """, new RomPetsc.Numerics.Point3(0.5, 0.8, 0))
    { Time = time, Pressure = "-2e6" }.Text);
}
