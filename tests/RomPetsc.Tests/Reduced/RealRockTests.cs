using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

/// <summary>Bedded rock that yields, with mesh data, formulas of place and state, and IAPWS water, all in one case.</summary>
[Trait("Category", "Petsc")]
public sealed class RealRockTests : IDisposable
{
    private const int Across = 6, Up = 4;

    private const string Text = """
        gravity = [0, -9.81]
        mesh.file = "block.msh"
        time = { end = 2e7, steps = 8 }
        water.law = "iapws"
        initial = { temperature = "295 - 0.03 * y", pressure = "1e6 - 9790 * y" }
        [parameters]
        E = { range = [4e9, 6e9] }
        grading = { range = [0, 0.1] }
        c = { range = [0.5e6, 0.7e6] }
        opening = { range = [100, 300] }
        [materials.all]
        law = "mohr_coulomb"
        young_modulus = { mesh_data = "quality", scale = "E * (1 + grading * y)" }
        poisson_ratio = 0.3
        cohesion = "c"
        friction_angle = 25
        dilatancy_angle = 15
        biot_coefficient = 0.8
        porosity = "0.15 + 0.005 * x"
        density = 2400
        solid_heat_capacity = 800
        bedding_normal = [-1, 2]
        thermal_expansion = { along = 1e-5, across = 2e-5 }
        thermal_conductivity = { along = "700 / temperature", across = 1.3 }
        permeability = { along = "1e-18 * (1 + opening * plastic_strain)", across = "3e-19 * exp(mean_effective_stress / 1e7)" }
        [boundaries]
        xmin = { normal_displacement = 0, heat_flux = 15 }
        xmax = { normal_displacement = 0, pressure = "1e6 - 9790 * y" }
        ymin.normal_displacement = 0
        ymax.normal_traction = "-3e6 - 0.3 * t * max(0, 1 - x / 3)"
        [probes]
        near = [0.5, 2.5]
        far = [4.5, 1.5]
        [quantities]
        yielded = { field = "plastic_strain", group = "all" }
        usage = { field = "von_mises_stress / c", probe = "near" }
        """;

    private readonly Scratch scratch = new();
    private readonly string definition;

    public RealRockTests()
    {
        IEnumerable<int> nodes = Enumerable.Range(0, (Across + 1) * (Up + 1)), cells = Enumerable.Range(0, Across * Up);
        scratch.Write("block.msh", string.Join('\n',
        [
            $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes.Count()}",
            .. nodes.Select(node => $"{node + 1} {node % (Across + 1)} {node / (Across + 1)} 0"),
            $"$EndNodes\n$Elements\n{Across * Up}",
            .. from cell in cells
               let first = cell + cell / Across + 1
               select $"{cell + 1} 3 2 0 1 {first} {first + 1} {first + Across + 2} {first + Across + 1}",
            $"$EndElements\n$ElementData\n1\n\"quality\"\n1\n0\n3\n0\n1\n{Across * Up}",
            .. cells.Select(cell => $"{cell + 1} {1 + 0.3 * Math.Sin(cell)}"),
            "$EndElementData\n",
        ]));
        definition = scratch.Write("case.toml", Text);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_reduced_model_and_a_resumed_solve_agree_with_the_full_solve()
    {
        string[] at = ["--set", "E=4.4e9", "--set", "grading=0.083", "--set", "c=0.56e6", "--set", "opening=260"];
        string[] solve = ["solve", definition, .. at, "--threads", "1", "--out"];
        new Tool().Run([.. solve, scratch["full"]]).Expect(0);
        string[] resume = [.. solve, scratch["resumed"], "--checkpoint-every", "0", "--resume"];
        new Tool().KillWhen(() => File.Exists(scratch["resumed/.rompetsc-staging/fields/frame-0006.vtu"]), resume);
        new Tool { Ranks = 2 }.Run(resume).Expect(0);
        new Tool().Run("train", definition, "--out", scratch["model"], "--tolerance", "1e-2").Expect(0);
        new Tool().Run(["predict", scratch["model/model.rom"], .. at, "--out", scratch["reduced"], "--fields", "1"]).Expect(0);

        Results full = Results.In(scratch["full"]), resumed = Results.In(scratch["resumed"]);
        Results reduced = Results.In(scratch["reduced"]);
        Assert.InRange(Peak(full, "yielded"), 1e-4, 1e-2);
        Assert.InRange((int)resumed.Summary["resumed_after_step"], 5, 7);
        resumed.AssertProbesNear(full, 1e-4);
        reduced.AssertProbesNear(full, 1e-2);
        foreach (string name in (string[])["yielded", "usage"])
            Assert.Equal(1, Peak(reduced, name) / Peak(full, name), 1e-2);
    }

    private static double Peak(Results results, string name) => (double)results.Summary["quantities"][name]["value"];
}
