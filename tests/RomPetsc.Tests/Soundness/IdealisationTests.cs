namespace RomPetsc.Tests.Soundness;

public sealed class IdealisationTests : SoundnessTest
{
    private const string Steel = "idealisations-refused/steel";

    /// <summary>uy = −σ/(M + b²/S) and p = −b uy/S in a sealed oedometer.</summary>
    [Theory]
    [InlineData("case", -2.98742e-5, 948_386, 100)]
    [InlineData("porosity-zero", -3.56164e-5, 890_411, 100)]
    [InlineData("biot-zero", -1.23810e-4, 0, 100)]
    [InlineData("steel", -3.71429e-6, 0, 0)]
    public void An_oedometer_has_its_closed_form(string name, double uy, double pressure, double pascals)
    {
        Result result = Solve(Case($"idealisations-refused/{name}"));

        Near(uy, result["top.uy"], 1e-4);
        Assert.Equal(pressure, result["top.p"], pascals);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Incompressible_water_between_incompressible_grains_takes_the_whole_load()
    {
        Result result = Solve(Case("idealisations-refused/case", "biot_coefficient = 0.8", "biot_coefficient = 1"));

        Near(1e6, result["top.p"], 1e-6);
        Assert.Equal(0, result["top.uy"], 1e-12);
    }

    [Fact]
    public void A_dry_solid_needs_no_word_about_water_and_warms_by_its_own_capacity()
    {
        Result result = Solve(Case(
            Steel, "biot_coefficient = 0\n", "dry = true\nheat_source = 3.611e7\n", "permeability = 0\nporosity = 0\n", "",
            "pressure = 0\n", "",
            "[water]\ndensity = 1000\nbulk_modulus = 2.2e9\nheat_capacity = 4180\nviscosity = 1e-3\nthermal_expansion = 0\n",
                ""));

        Near(3.611e7 / (7850 * 460), result["top.T"] - 293.15, 1e-6);
        Near(3.611e7, (double)result.Summary["energy_balance"]["stored"], 1e-6);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_dry_lid_seals_the_rock_in_the_full_and_the_reduced_model()
    {
        // Two unit squares, one on the other. The rock below is loaded through the lid, and would drain but for it.
        string mesh = Scratch.Write("lid.msh", """
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $Nodes
            6
            1 0 0 0
            2 1 0 0
            3 1 1 0
            4 0 1 0
            5 1 2 0
            6 0 2 0
            $EndNodes
            $Elements
            4
            1 2 2 1 1 1 2 3
            2 2 2 1 1 1 3 4
            3 2 2 2 2 4 3 5
            4 2 2 2 2 4 5 6
            $EndElements

            """);
        string path = Case(
            "idealisations-refused/case", "\"mesh.msh\"", $"'{mesh}'", "materials.rock", "materials.1", "end = 1\n",
                "end = 1e12\n",
            ".left", ".xmin", ".right", ".xmax", ".bottom", ".ymin", "[boundaries.top]", "[boundaries.ymax]\npressure = 0",
            "-1e6 * step(t)", "-load * step(t)", "pressure = 0\nstress = 0", "pressure = 2e6",
            "top = [0.5, 1]", "rock = [0.5, 0.5]\nlid = [0.5, 1.5]", "", """
            [parameters]
            load = { value = 1e6, range = [5e5, 2e6] }
            [materials.2]
            dry = true
            young_modulus = 2e11
            poisson_ratio = 0.3
            thermal_expansion = 0
            density = 7850
            solid_heat_capacity = 460
            thermal_conductivity = 50
            """);

        Result full = Solve(path, ranks: 3);
        Result reduced = Run(0, "predict", Path.Combine(Run(0, "train", path).Folder, "model.rom"));

        Assert.Contains("'boundaries.ymax.pressure' has no effect", Assert.Single(full.Warnings), StringComparison.Ordinal);
        foreach (Result result in (Result[])[full, reduced])
        {
            Near(948_386, result["rock.p"] - 2e6, 1e-3);
            Near(-2.98742e-5 - 3.71429e-6 / 2, result["lid.uy"], 1e-3);
            Assert.Equal(0, result["lid.p"]);
        }
    }

    [Theory]
    [InlineData(Steel, "permeability = 0", "permeability = 1e-19", "Nothing determines the pore pressure")]
    [InlineData(Steel, "", "[sources.well]\nposition = [0.5, 0.5]\nwater = 1", "puts water into dry material")]
    [InlineData(Steel, "thermal_expansion = 0\nperm", "thermal_expansion = 1e-4\nperm", "heat capacity negative")]
    [InlineData("idealisations-refused/biot-zero", "4e10", "1e9", "storage")]
    [InlineData("negative-heat-capacity/case", "", "", "thermal_expansion of 0.001 1/K and young_modulus of 6e9 Pa")]
    public void What_has_no_solution_is_refused(string name, string from, string to, string words) => Assert.Contains(
        words, Assert.Throws<InputException>(() => WarningsOf(Case(name, from, to))).Message, StringComparison.Ordinal);

    [Fact]
    public void With_its_expansion_mended_the_block_warms() => Assert.Equal(
        297.20, Solve(Case("negative-heat-capacity/case", "expansion = 1e-3", "expansion = 1e-5"))["centre.T"], 0.01);
}
