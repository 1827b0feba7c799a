using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Tests.Support;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

/// <summary>What is refused of plastic, bedded and varying rock, before any solve.</summary>
public sealed class RockFormTests
{
    private const string Permeability = "permeability = 1e-20", Cone = "law = 'drucker_prager'\nfriction_angle = 20\n";

    private const string Square = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        4
        1 0 0 0
        2 2 0 0
        3 2 2 0
        4 0 2 0
        $EndNodes
        $Elements
        2
        7 2 2 0 1 1 2 3
        9 2 2 0 1 1 3 4
        $EndElements

        """;

    [Theory]
    [InlineData("permeability = { along = 1e-20, across = 1e-21 }", "there is no bedding_normal")]
    [InlineData("permeability = { along = 1e-20 }\nbedding_normal = [0, 1]", "'across' is missing")]
    [InlineData("permeability = { along = 1e-20, across = -1e-21 }\nbedding_normal = [0, 1]", "permeability.across is -1e-21")]
    [InlineData("permeability = { along = 1e-20, across = 1e-21 }\nbedding_normal = [0, 1, 1]", "in the plane or along z")]
    [InlineData("permeability = '1e-20 * (1 - temperature / 200)'", "in the initial state")]
    [InlineData("permeability = '1e-20 * T'", "Write temperature or pressure in full")]
    [InlineData("permeability = '1e-20 * (1.9 - x)'", "at (2, ")]
    [InlineData("permeability = '1e-20 * (x + 7 - E / 1e9)'", "when E = 8e9")]
    [InlineData("permeability = '1e-20 * (3e6 - pressure)'", "once boundaries.boundary.pressure is 4e6")]
    [InlineData("permeability = { mesh_data = 'kk' }", "Did you mean 'k'")]
    [InlineData("permeability = { mesh_data = 'half' }", "no value for the cell 9")]
    [InlineData("permeability = { mesh_data = 'k', scale = 1e-20 }", "is -2e-20")]
    [InlineData("permeability = { mesh_data = 'twice' }", "a second value for the element 7")]
    [InlineData(Permeability + "\n" + Cone + "cohesion = 1e6\ndilatancy_angle = '21 * x'", "above friction_angle")]
    [InlineData(Permeability + "\n" + Cone + "yield_stress = 1e6\ndilatancy_angle = 0", "Give either cohesion")]
    [InlineData(Permeability + "\n" + Cone + "cohesion = 1e6\ndilatancy_angle = 0\nhardening_modulus = -9e9", "softens the rock")]
    [InlineData(Permeability + "\n[quantities.q]\nprobe = 'wall'\nfield = '2 * E'\n", "an output or a formula of outputs")]
    public void A_contradiction_is_named(string lines, string expected)
    {
        using var scratch = new Scratch();
        string data = Data("k", "7 1", "9 -2") + Data("half", "7 1") + Data("twice", "7 1", "7 2");
        string mesh = scratch.Write("m.msh", Square + data);
        string text = With(
            Permeability + "\n", "", "thermal_conductivity = 1.5", "thermal_conductivity = 1.5\n" + lines, "materials.clay",
            "materials.all", "top]\nheat_flux = 10", "boundary]\nnormal_displacement = 0\npressure = 4e6");

        var error = Assert.Throws<InputException>(() =>
        {
            CaseDefinition definition = Read(text);
            Domain.Bind(definition, MeshReader.Read(mesh, definition.MeshData), new Findings());
        });

        Assert.Contains(expected, Assert.Single(error.Diagnostics).ToString());
    }

    [Fact]
    public void A_parameter_wins_over_a_variable_only_by_its_exact_name()
    {
        CaseDefinition read = Read(With(
            "[water]", "porosity = 0.5\nPressure = 7\n[water]", Permeability, "permeability = '1e-26 * porosity * pressure'"));

        Assert.Equal(0.5e-20, read.Materials[0].At([5e9, 0.5, 7])[RomPetsc.Physics.Rock.RockProperties.Permeability], 1e-35);
    }

    private static string Data(string name, params string[] lines) =>
        $"$ElementData\n1\n\"{name}\"\n1\n0\n3\n0\n1\n{lines.Length}\n{string.Join('\n', lines)}\n$EndElementData\n";
}
