using System.Text.Json.Nodes;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Reduced;

[Trait("Category", "Petsc")]
public sealed class MovingModelTests : IDisposable
{
    private const string Stretch = "x = \"x + scale * (width - 2) * max(0, x - 0.4) / 1.6\"";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData(2, false, 2, Stretch + "\ny = \"y * (1 + bulge * x^2 / 4)\"", " -order 2")]
    [InlineData(2, true, 0, Stretch, "")]
    [InlineData(3, false, 0, Stretch, "")]
    public void A_model_meets_its_tolerance_on_geometries_that_it_has_not_seen(
        int dimension, bool axisymmetric, int ranks, string move, string options)
    {
        string path = Write(dimension, axisymmetric, move, options), model = scratch["model/model.rom"];

        new Tool { Ranks = ranks }.Run("train", path, "--out", scratch["model"], "--tolerance", "2e-3").Expect(0);
        JsonNode check =
            new Tool().Run("validate", model, path, "--out", scratch["check"], "--count", "3", "--json").Expect(0).Json;

        Assert.Equal(3, (int)check["within_tolerance"]);
        RomModel loaded = RomModel.Load(model);
        double Warming(double width) =>
            loaded.Predict(new Dictionary<string, double> { ["width"] = width }).Column("corner.T")[^1] - Problem.Kelvin;
        double narrow = Warming(1.2);
        Assert.True(Math.Abs(Warming(3) / narrow - 1) > 0.1);
        Assert.Equal(narrow, Warming(1.2));
        Assert.Contains("scale moves the mesh", Assert.Throws<InputException>(
            () => loaded.Predict(new Dictionary<string, double> { ["scale"] = 2 }, extrapolate: true)).Message);
        if (!axisymmetric)
            return;
        new Tool().Run("predict", model, "--out", scratch["wide"], "--set", "width=2.75", "--fields", "1").Expect(0);
        Assert.Equal(2.75, new Solution(scratch["wide"], []).Fields(0).Points.Max(point => point.At[0]), 1e-6);
    }

    /// <summary>Each kind of load depends on the place, and each kind of term and output is there.</summary>
    private string Write(int dimension, bool axisymmetric, string move, string options)
    {
        string mesh = Gmsh.Mesh(
            scratch, Geometries.Rectangle(2, 1, 6 - dimension, 5 - dimension)
                + (dimension == 3 ? "Extrude {0, 0, 1} { Surface{1}; Layers{1}; }" : ""),
            $"-{dimension}{options}");
        string z = dimension == 3 ? ", 0.3" : "";
        var problem = new Problem(mesh, new Rock { Expansion = 1.4e-5, WaterExpansion = 1.3e-4, Permeability = 1e-18 }, $$"""
            xmin = { normal_displacement = 0 }
            ymin = { displacement_x = 0, displacement_y = 0{{(dimension == 3 ? ", displacement_z = 0" : "")}} }
            [boundaries.ymax]
            normal_traction = "-1e6 - x * t / 20"
            pressure = "1e6 + 1e4 * x * step(t)"
            heat_flux = "20 * exp(-x)"
            heat_transfer = { coefficient = 5, temperature = "300 + 5 * x" }
            [sources.heater]
            position = [0.9, 0.45{{z}}]
            heat = 30
            [quantities]
            hottest = { field = "T", group = "all" }
            stress = { field = "effective_stress_xx", probe = "inside" }
            [parameters]
            width = { value = 2, range = [1.2, 3] }
            bulge = {{(move.Contains("bulge") ? "{ value = 0, range = [0, 0.4] }" : "0")}}
            scale = 1
            [mesh.move]
            {{move}}
            """)
        {
            Dimension = dimension,
            Axisymmetric = axisymmetric,
            Gravity = 10,
            Time = "end = 1e6\nsteps = 6",
            Pressure = "1e6 - 1e4 * y",
            Stress = "'equilibrium'",
        };
        return scratch.Write("case.toml", $"{problem.Text}\ninside = [0.45, 0.6{z}]\ncorner = [2, 1{z}]\n");
    }
}
