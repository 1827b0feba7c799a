using RomPetsc.Checkpoints;
using RomPetsc.Storage;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Soundness;

/// <summary>Unsaturated rock where it is hard to solve.</summary>
public sealed class BufferTests : SoundnessTest
{
    private string Column(params string[] edits) =>
        Case("buffer-column", ["\"../../Parallel/strip.msh\"", $"'{Strip.Beside("strip.msh")}'", .. edits]);

    [Fact]
    public void A_hot_buffer_dries_and_saturates_alike_on_ranks_by_multigrid_and_across_a_kill()
    {
        string path = Column();
        Result whole = Solve(path);
        string[] resume = ["solve", path, "--out", Scratch["out"], "--fields", "0", "--checkpoint-every", "0", "--resume"];

        new Tool().KillWhen(() => TimeOnDisk() > 1e9, resume);
        new Tool { Ranks = 2 }.Run([.. resume, "--", "-rompetsc_solver", "multigrid"]).Expect(0);

        Results.In(Scratch["out"]).AssertProbesNear(Results.In(whole.Folder), 5e-3);
        Assert.InRange(whole.Peak("driest"), 0.05, 0.45);
        Assert.Equal(1, whole["tail.saturation"]);
        Near(5e6, whole["tail.p"], 1e-3);
        Assert.InRange((double)whole.Summary["water_balance"]["relative_error"], 0, 2e-4);
        Assert.Contains("pressure of the air", Assert.Single(whole.Warnings));
    }

    [Fact]
    public void A_model_follows_the_saturation_whenever_it_comes()
    {
        string path = Column();
        string model = Path.Combine(Run(0, "train", path, "--tolerance", "1e-2").Folder, "model.rom");

        Result reduced = Run(0, "predict", model, "--set", "entry=2.3e7");
        Result full = Run(0, "solve", path, "--set", "entry=2.3e7", "--time-tolerance", "1e-3", "--fields", "0");

        Results.In(reduced.Folder).AssertProbesNear(Results.In(full.Folder), 1e-2);
        Near(full.Peak("driest"), reduced.Peak("driest"), 1e-2);
        using var file = new RomPetsc.Reduced.ModelFile(model);
        Assert.InRange(file.Model.MostBend, 1e-4, 1e-2);
    }

    [Fact]
    public void Rock_without_a_retention_curve_is_told_of_that_key_when_it_falls_into_suction()
    {
        const string Curve = "retention = { law = \"van_genuchten\", entry_pressure = 18e6, n = 1.67 }";

        Result result = Solve(Column(Curve, "", "tolerance = 1e-2", ""));

        Assert.Contains(result.Warnings, warning => warning.Contains("the key is retention", StringComparison.Ordinal));
    }

    /// <summary>The sand of Celia, Bouloutas and Zarba (1990), under their suction and under a pond, in one step.</summary>
    [Theory]
    [InlineData(-7357, 86400, false)]
    [InlineData(1000, 150, true)]
    public void A_wetting_front_enters_dry_sand_and_is_named_if_the_mesh_holds_it_back(
        double pressure, double end, bool isTooSharp)
    {
        var sand = new Rock
        {
            E = 1e8,
            Biot = 1,
            Porosity = 0.368,
            Permeability = 9.4e-12,
            AirPressure = 0,
            More = "retention = { law = 'van_genuchten', entry_pressure = 2928, n = 2, residual_saturation = 0.277 }",
        };
        string mesh = Gmsh.Mesh(Scratch, Geometries.Rectangle(0.01, 1, 1, 100) + Geometries.Quadrilaterals, "-2", "column");
        var problem = new Problem(mesh, sand, $$"""
            all = { displacement_x = 0, displacement_y = 0, temperature = 300 }
            ymax.pressure = {{pressure}}
            """, new(0, 0.97, 0), new(0, 0.2, 0))
        { Gravity = 9.81, Pressure = "-98100", Stress = "'equilibrium'", Time = $"end = {end}\nsteps = 1" };

        Result result = Solve(Scratch.Write("sand.toml", problem.Text));

        Assert.Equal(isTooSharp, result.Warnings.Any(warning => warning.Contains("wetting front", StringComparison.Ordinal)));
        Assert.InRange(result["0.saturation"], 0.5, 1);
        Assert.InRange(result["1.saturation"], 0.29, 0.31);
        Assert.InRange((double)result.Summary["water_balance"]["relative_error"], 0, 1e-6);
    }

    private double TimeOnDisk()
    {
        if (!File.Exists(Scratch["out/checkpoint/solve.h5"]))
            return 0;
        using var file = new StoreReader(Scratch["out/checkpoint/solve.h5"], SolveCheckpoint.Format);
        return file.Doubles("time")[0];
    }
}
