using System.Text.Json.Nodes;
using RomPetsc.Discretisation;
using RomPetsc.Meshes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Discretisation;

public sealed class ProbePlacementTests
{
    [Theory]
    [InlineData(Cut.Triangles, "[0.5, 0.3]", true)]
    [InlineData(Cut.Triangles, "[0.5, 1.0001]", true)]
    [InlineData(Cut.TrianglesAndQuadrilaterals, "[0.500001, 0.5]", true)]
    [InlineData(Cut.Tetrahedra, "{ position = [0.5, 0.3, 0.6] }", true)]
    [InlineData(Cut.Triangles, "[0.499, 0.3]", false)]
    [InlineData(Cut.PrismsAndHexahedra, "[0.501, 0.5, 0.5]", false)]
    [InlineData(Cut.Triangles, "[0.25, 0.25]", false)]
    public void Only_a_probe_on_a_border_gets_a_warning(Cut cut, string probe, bool warned)
    {
        TestCase test = WithProbe(probe);

        string side = MaterialRead(test.Bind(new Grid(cut).Build()));

        Assert.Equal(warned ? 1 : 0, test.Findings.Warnings.Count);
        Assert.All(test.Findings.Warnings, each => Assert.Matches($"'wall' lies on the border.*read in '{side}'", each.Cause));
    }

    [Theory]
    [InlineData(Cut.Triangles, "[0.5, 0.3]", "left")]
    [InlineData(Cut.Triangles, "[0.5, 0.3]", "Right")]
    [InlineData(Cut.Triangles, "[0.4999, 0.3]", "right")]
    [InlineData(Cut.Tetrahedra, "[0.5, 0.5, 0.5]", "left")]
    [InlineData(Cut.Tetrahedra, "[0.5, 0.5, 0.5]", "right")]
    public void A_material_chooses_the_side(Cut cut, string position, string material)
    {
        TestCase test = WithProbe($"{{ position = {position}, material = '{material}' }}");

        Domain domain = test.Bind(new Grid(cut).Build());

        Assert.Equal(material, MaterialRead(domain), ignoreCase: true);
        Assert.Equal(0.5, domain.Probes[0].Position.X, 1e-12);
        Assert.Empty(test.Findings.Warnings);
    }

    [Theory]
    [InlineData("{ position = [0.2, 0.3], material = 'right' }", "lies 0.3 m outside its material 'right'")]
    [InlineData("{ position = [0.5, 0.3], material = 'rihgt' }", "'rihgt', which the case does not have. Did you mean 'right'?")]
    [InlineData("{ position = [0.5, 0.3], materal = 'left' }", "Did you mean 'material'?")]
    [InlineData("{ material = 'left' }", "'position' is missing")]
    public void A_material_that_is_not_there_is_refused(string probe, string expected) => Assert.Contains(
        expected, Assert.Throws<InputException>(() => WithProbe(probe).Bind(new Grid(Cut.Triangles).Build())).Message);

    [SkippableTheory]
    [InlineData("-2")]
    [InlineData("-2 -order 2")]
    public void A_round_border_counts_between_its_nodes_too(string options)
    {
        using var scratch = new Scratch();
        Mesh mesh = MeshReader.Read(Gmsh.Mesh(scratch, """
            SetFactory("OpenCASCADE"); Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};
            BooleanFragments{ Surface{:}; Delete; }{} MeshSize{:} = 0.3;
            Physical Surface("left") = {2}; Physical Surface("right") = {3};
            """, options));
        var (on, off) = (WithProbe("[0.70711, 0.70711]"), WithProbe("[0.72, 0.72]"));

        on.Bind(mesh);
        off.Bind(mesh);

        Assert.Contains("on the border", Assert.Single(on.Findings.Warnings).Cause);
        Assert.Empty(off.Findings.Warnings);
        Assert.All(["left", "right"], side =>
            Assert.Equal(side, MaterialRead(WithProbe($"{{ position = [0.70711, 0.70711], material = '{side}' }}").Bind(mesh))));
    }

    [Fact]
    public void Check_names_the_material_of_each_probe()
    {
        string path = Path.Combine(Checkout.Root, "tests/RomPetsc.Tests/Fixtures/format-1/case.toml");

        JsonNode materials = new Tool().Run("check", path, "--json").Expect(0).Json["probe_materials"];

        Assert.Equal(("salt", "clay"), ((string)materials["salt"], (string)materials["tail"]));
        Assert.Matches(@"tail +\(7.3, 0.45\) +in clay", new Tool().Run("check", path).Expect(0).Output);
    }

    private static TestCase WithProbe(string probe) =>
        new($"{TestCase.Rollers}[probes]\nwall = {probe}") { Materials = ["left", "right"] };

    private static string MaterialRead(Domain domain) =>
        domain.Binding.Case.Materials[domain.Binding.Occupancy.Lasting[domain.Probes[0].CellId]].Group;
}
