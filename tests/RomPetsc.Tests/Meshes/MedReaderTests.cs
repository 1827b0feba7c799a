using RomPetsc.Meshes;
using RomPetsc.Tests.Discretisation;

namespace RomPetsc.Tests.Meshes;

/// <summary>MED files as Gmsh, MEDCoupling and meshio write them, and as write_med.py changes them.</summary>
public class MedReaderTests
{
    private const string Elsewhere = "it refers to data in other files or by other names";

    [Fact]
    public void Every_shape_and_order_has_the_nodes_that_Gmsh_gives_it()
    {
        Assert.All(Rings.Names, ring => Rings.AssertIs(ring, Rings.Read(Rings.Kept(ring + ".med"))));
        Rings.AssertIs("complete2d", Rings.Read(Rings.Kept("version3.med")));
    }

    [SkippableTheory]
    [InlineData("meshio-linear3d", "linear3d", null)]
    [InlineData("meshio-serendipity2d", "serendipity2d", null)]
    [InlineData("many-families", "linear2d", null)]
    [InlineData("profile", "linear2d", null)]
    [InlineData("repeated-numbers", "linear2d", null)]
    [InlineData("millimetres", "linear2d", "The file gives its coordinates in mm, but they are read as metres.")]
    public void Another_way_to_store_it_gives_the_same_mesh(string file, string ring, string warning)
    {
        Mesh mesh = Rings.Read(Rings.Med(file));

        Rings.AssertIs(ring, mesh);
        Assert.Equal(warning, mesh.Warnings.SingleOrDefault()?.Cause);
    }

    [SkippableFact]
    public void A_family_that_is_not_listed_gets_a_warning() =>
        Assert.Contains("does not list the family", Assert.Single(Rings.Read(Rings.Med("lost-family")).Warnings).Cause);

    [SkippableFact]
    public void A_group_of_nodes_stands_for_the_elements_between_them()
    {
        Mesh mesh = Rings.Read(Rings.Med("nodes"));

        Assert.Equal(Rings.Members(mesh, "wall"), Rings.Members(mesh, "wall_nodes"));
        Assert.Equal(Rings.Members(mesh, "wall"), Rings.Members(mesh, "wall_vertices"));
        Assert.Equal(Rings.Members(mesh, "lining"), Rings.Members(mesh, "inside"));
        Assert.Equal(Rings.Members(Rings.Read(Rings.Kept("complete2d.msh")), "outer"), Rings.Members(mesh, "outer"));
        Assert.Equal([(0, 2), (1, 2)], new[] { "corners", "joint" }.Select(
            name => (mesh.Groups.Single(group => group.Name == name).Dimension, Rings.Members(mesh, name).Length)));
    }

    [SkippableFact]
    public void The_work_on_groups_of_nodes_is_bounded() => Assert.Contains(
        "cover the mesh over 10 times", Assert.Throws<InputException>(() => Rings.Read(Rings.Med("thousand-groups"))).Message);

    [SkippableTheory]
    [InlineData("wall_nodes = { normal_traction = 1 }", "'wall_nodes' is a group of nodes, but")]
    [InlineData("corners = { heat_flux = 1 }", "'corners' is a group of nodes, but")]
    [InlineData("wall_and_corner = { pressure = 1 }", "The nodes of 'wall_and_corner' are not just those of")]
    [InlineData("middle = { displacement_x = 0 }", "The nodes of 'middle' are not just those of")]
    public void A_group_of_nodes_is_not_used_where_it_could_mean_several_things(string condition, string expected)
    {
        var test = new TestCase($"[boundaries]\nouter = {{ displacement_x = 0, displacement_y = 0 }}\n{condition}");

        Assert.Contains(expected, Assert.Throws<InputException>(() => test.Bind(MeshReader.Read(Rings.Med("nodes")))).Message);
    }

    [SkippableTheory]
    [InlineData("pyramids", "The mesh has pyramids (PYRA5), which cannot be used.")]
    [InlineData("polyhedra", "The mesh has polyhedra")]
    [InlineData("version2", "The file is of MED's version 2")]
    [InlineData("not-med", "This HDF5 file is not a MED file.")]
    [InlineData("grid", "structured grid")]
    [InlineData("polar", "cylindrical or spherical")]
    [InlineData("two-meshes", "The file holds 2 meshes: linear2d, other.")]
    [InlineData("two-steps", "The field 'stiffness' has 2 time steps.")]
    [InlineData("vector", "The field 'stiffness' has 3 components.")]
    [InlineData("unknown-node", "TR3/NOD has 10, which is not from 1 to 9.")]
    [InlineData("rows", "NOE/COO has 27 numbers, not 599999997.")]
    [InlineData("unwritten", "it has an array whose values are not in it")]
    [InlineData("bomb", "NOE/COO is compressed or in chunks")]
    [InlineData("external-link", Elsewhere)]
    [InlineData("external-values", Elsewhere)]
    [InlineData("virtual", Elsewhere)]
    [InlineData("loop", Elsewhere)]
    public void What_cannot_be_used_is_refused_before_it_takes_memory(string name, string expected)
    {
        string file = Rings.Med(name);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(expected, Assert.Throws<InputException>(() => Rings.Read(file)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void A_file_that_is_cut_off_or_of_no_format_says_so()
    {
        static string Refusal(byte[] bytes, string name) =>
            Assert.Throws<InputException>(() => MeshReader.Read(new MemoryStream(bytes), name)).Message;

        Assert.Contains("it has been cut off", Refusal(File.ReadAllBytes(Rings.Kept("linear2d.med"))[..9000], "ring.rmed"));
        Assert.Contains("it is not an HDF5 file", Refusal([], "ring.MED"));
        Assert.Contains("VTK's legacy format", Refusal([.. "# vtk DataFile Version 2.0"u8], "ring.vtk"));
    }
}
