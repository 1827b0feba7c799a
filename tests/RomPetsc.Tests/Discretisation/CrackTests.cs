using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Discretisation;

public sealed class CrackTests : IDisposable
{
    private const string Rectangles = "Rectangle(1) = {0, 0, 0, 1, 2}; Rectangle(2) = {1, 0, 0, 3, 2};";
    private const string Boxes = "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};";
    private const string Plate = "Rectangle(1) = {-2, -2, 0, 4, 4};";
    private const string Block = "Box(1) = {-2, -2, -2, 4, 4, 4};";
    private const string CutSurface = "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }";
    private const string CutVolume = "BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }";
    private const string Holed = Plate + "Disk(2) = {0, 0, 0, 1};" + CutSurface;
    private const string Bored = Block + "Cylinder(2) = {0, 0, -2, 0, 0, 4, 1};" + CutVolume;
    private const string FinerVolume = "MeshSize{:} = 0.7; MeshSize{ PointsOf{ Volume{2}; } } = 0.4; Mesh 3;";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void A_partly_joined_interface_is_placed_and_its_hanging_nodes_are_counted()
    {
        // Sides of 8 and of 5 facets share only their ends, so 7 + 4 nodes hang.
        string crack = Assert.Single(Find(
            Rectangles + "MeshSize{:} = 0.4; MeshSize{ PointsOf{ Surface{1}; } } = 0.25; Mesh 2; Coherence Mesh;", "-save"));

        Assert.Contains("from (1, 0) to (1, 2): outer facets lie on each other", crack);
        Assert.Contains("11 hanging nodes, such as at (1, ", crack);
    }

    [SkippableTheory]
    [InlineData(Rectangles + "MeshSize{:} = 0.5;", "-2", "from (1, 0) to (1, 2)", false)]
    [InlineData(Rectangles + "Translate {1e-6, 0, 0} { Surface{2}; } MeshSize{:} = 0.5;", "-2", "to (1.000001, 2)", false)]
    [InlineData(Rectangles + "Translate {5e5, 6e6, 0} { Surface{:}; } MeshSize{:} = 0.5;", "-2", "(500001, 6000002)", false)]
    [InlineData(Boxes + FinerVolume + "Coherence Mesh;", "-save", "from (1, 0, 0) to (1, 1, 1)", true)]
    [InlineData(Boxes + FinerVolume + "SetOrder 2;", "-save", "from (1, 0, 0) to (1, 1, 1)", true)]
    [InlineData(
        Boxes + "Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{1:6}; Transfinite Volume{1};"
            + "Mesh 3; Coherence Mesh;",
        "-save", "from (1, 0, 0) to (1, 1, 1)", false)]
    public void Flat_sides_that_lie_on_each_other_are_one_crack(string geometry, string options, string place, bool hanging)
    {
        string crack = Assert.Single(Find(geometry, options));

        Assert.Contains(place, crack);
        Assert.Equal(hanging, crack.Contains("hanging"));
    }

    [SkippableTheory]
    [InlineData(12, 24, 1)]
    [InlineData(24, 12, 1)]
    [InlineData(12, 50, 1)]
    [InlineData(31, 17, 1)]
    [InlineData(12, 24, 2)]
    [InlineData(17, 13, 2)]
    public void Two_sets_of_chords_of_a_circle_are_one_crack(int inner, int outer, int order)
    {
        string crack = Assert.Single(Find(
            Holed + "Disk(2) = {0, 0, 0, 1}; hole() = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1}; MeshSize{:} = 0.5;"
                + $"Transfinite Curve{{hole(0)}} = {outer + 1}; Transfinite Curve{{hole(1)}} = {inner + 1};",
            $"-2 -order {order}"));

        Assert.Matches(@"from \(-(1|0\.9\d+), -(1|0\.9\d+)\) to \((1|0\.9\d+), (1|0\.9\d+)\)", crack);
    }

    [SkippableTheory]
    [InlineData(Bored + "Cylinder(2) = {0, 0, -2, 0, 0, 4, 1};" + FinerVolume, "-save")]
    [InlineData(Bored + "Cylinder(2) = {0, 0, -2, 0, 0, 4, 1};" + FinerVolume + "SetOrder 2;", "-save")]
    [InlineData(Block + "Sphere(2) = {0, 0, 0, 1};" + CutVolume + "Sphere(2) = {0, 0, 0, 1};" + FinerVolume, "-save")]
    [InlineData(Plate + "Disk(2) = {0, 0, 0, 1}; MeshSize{:} = 0.4;", "-2")]
    public void A_round_part_that_was_meshed_apart_is_one_crack(string geometry, string options) =>
        Assert.Matches(@"from \(-(1|0\.9\d+), -(1|0\.9\d+)", Assert.Single(Find(geometry, options)));

    [SkippableTheory]
    [InlineData(Rectangles + "Coherence;", "-2")]
    [InlineData(Plate + "Rectangle(2) = {-1, 0, 0, 2, 1e-3};" + CutSurface, "-2")]
    [InlineData(Plate + "Rectangle(2) = {0, 0, 0, 0.3, 1e-3};" + CutSurface, "-2")]
    [InlineData(Plate + "Disk(2) = {0, 0, 0, 1, 0.02};" + CutSurface, "-2")]
    [InlineData(Holed + "Disk(2) = {0, 0, 0, 0.97};", "-2")]
    [InlineData(Holed + "Disk(2) = {0, 0, 0, 0.995};", "-2 -order 2")]
    [InlineData("Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1.99};" + CutSurface, "-2")]
    [InlineData("Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 1, 0, 1, 1}; Coherence;", "-2")]
    [InlineData(Block + "Box(2) = {-1, -1, 0, 2, 2, 2e-3};" + CutVolume, "-3")]
    [InlineData(Bored, "-3 -order 2")]
    public void Slots_gaps_thin_shells_and_corners_are_no_cracks(string geometry, string options) =>
        Assert.Empty(Find(geometry + "MeshSize{:} = 0.5;", options));

    [Theory]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 1)]
    [InlineData(Cut.Tetrahedra, 2)]
    [InlineData(Cut.TetrahedraAndPrisms, 1)]
    [InlineData(Cut.PrismsAndHexahedra, 2)]
    public void A_warped_grid_has_a_crack_only_once_a_node_is_doubled(Cut cut, int degree)
    {
        var grid = new Grid(cut) { Degree = degree, Warp = at => at + new Point3(0.2 * Math.Sin(3 * at.Y + at.Z), 0, 0) };
        Mesh mesh = grid.Build();
        int node = Grid.NodeAt(mesh, grid.Warp(new(0.5, 0.5, grid.Dimension == 3 ? 0.5 : 0)));
        ElementSet Split(ElementSet set) =>
            set with { Nodes = [.. set.Nodes.Select(each => each == node && set.Groups[0] == 2 ? mesh.Nodes.Length : each)] };

        Assert.Empty(Find(mesh));
        Mesh split = mesh with { Nodes = [.. mesh.Nodes, mesh.Nodes[node]], Sets = [.. mesh.Sets.Select(Split)] };
        string crack = Assert.Single(Find(split));
        Assert.Matches(@"from \([\d.]+, 0.25(, 0.25)?\) to \([\d.]+, 0.75(, 0.75)?\)", crack);
    }

    [SkippableFact]
    public void The_meshes_of_other_projects_have_no_cracks()
    {
        string folder = Checkout.OtherMeshes;
        Skip.IfNot(Directory.Exists(folder), "ROMPETSC_TEST_MESHES names no folder.");
        Assert.All(Directory.GetFiles(folder, "*.msh"), path => Assert.Empty(Find(MeshReader.Read(path))));
    }

    private static string[] Find(Mesh mesh)
    {
        var findings = new Findings();
        var held = new TestCase(TestCase.Rollers + "displacement_x = 0");
        Domain.Bind(held.Definition, mesh, findings);
        return [.. findings.Warnings.Select(warning => warning.Cause).Where(cause => cause.Contains("crack"))];
    }

    private string[] Find(string geometry, string options) =>
        Find(MeshReader.Read(Gmsh.Mesh(scratch, "SetFactory(\"OpenCASCADE\");" + geometry, options)));
}
