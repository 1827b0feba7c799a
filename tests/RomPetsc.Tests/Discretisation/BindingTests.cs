using RomPetsc.Discretisation;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

public class BindingTests
{
    private static Mesh Square => new Grid(Cut.Triangles).Build();

    private static Mesh Cube => new Grid(Cut.Tetrahedra, 2).Build();

    [Theory]
    [InlineData("Argile ré", "Argile ré")]
    [InlineData("Argile ré", "ARGILE RE\u0301")]
    [InlineData("Vie\u0323\u0302t \u1100\u1161\u11A8", "việt 각")]
    [InlineData(null, "1")]
    public void A_group_is_found_by_name_in_any_case_or_encoding_or_by_number(string inMesh, string inCase)
    {
        var mesh = Square with { Groups = [new(2, 1, inMesh), new(2, 2, "right")] };
        var groups = new TestCase { Materials = ["all", inCase] }.Bind(mesh).Binding.Uses();
        Assert.Equal(
            [(1, inCase, 16), (2, null, 16), (0, "all", 16), (0, null, 16L)],
            groups.Select(group => (group.Tag, group.Materials.FirstOrDefault()?.Group, group.Elements)));
    }

    [Fact]
    public void A_name_or_number_in_two_dimensions_is_read_by_its_use_and_beats_a_reserved_name()
    {
        var mesh = Grid.WithGroup(Square, "left", 2, [default, new(0, 0.25, 0)]);
        var part = new TestCase(TestCase.Rollers
            + "[boundaries]\nleft = { pressure = 0 }\n2 = { temperature = 300 }\nxmax = { pressure = 0 }")
        { Materials = ["left", "2"] }.Bind(Grid.WithGroup(mesh, "XMAX", 3, [new(0.5, 0.5, 0)])).Part();
        Assert.Equal([16, 16], part.Blocks.Select(block => block.Count));
        Assert.Equal((3, 2), (part.Constraints(Field.Pressure).Nodes.Length, part.Constraints(Field.Temperature).Nodes.Length));
    }

    [Fact]
    public void The_only_material_fills_a_mesh_without_groups()
    {
        var mesh = Square with { Groups = [], Sets = [.. Square.Sets.Select(set => set with { Groups = [] })] };
        Assert.Equal(1, new TestCase { Materials = ["granite"] }.Bind(mesh).Part().Volume(), 1e-14);
    }

    [Fact]
    public void Every_error_is_reported_at_once_with_its_line()
    {
        var test = new TestCase("""
            [boundaries.ymin]
            displacement_z = 0
            traction = [0, 1, 0]
            [boundaries.xmni]
            pressure = 0
            [boundaries.left]
            heat_flux = 1
            [probes]
            far = [1.3, 1.4]
            [sources.lost]
            position = [0.5, -2]
            heat = 1
            [quantities.lift]
            field = "uz"
            group = "left"
            """)
        { Materials = ["left", "rigth"], Initial = "temperature = \"300 - 30 * y\"\npressure = \"1e5 * log(x)\"" };
        string[] errors = test.Refusal(Square).Split('\n');
        (string Line, string Says)[] expected =
        [
            ("displacement_z", "needs a 3D mesh"), ("traction", "written for a 3D mesh"), ("xmni", "Did you mean 'xmin'?"),
            ("boundaries.left", "is a group of surfaces"), ("far =", "0.5 m outside"), ("sources.lost", "2 m outside"),
            ("quantities.lift", "always zero"), ("rigth", "Did you mean 'right'?"), ("30 * y", "is 270 K"),
                ("log(x)", "not a finite"),
        ];
        Assert.Equal(expected.Length, errors.Length);
        foreach (var (line, says) in expected)
        {
            int number = 1 + Array.FindIndex(test.Text.Split('\n'), text => text.Contains(line, StringComparison.Ordinal));
            Assert.Contains(says,
                Assert.Single(errors, error => error.StartsWith($"case.toml:{number}:", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public void Cells_need_exactly_one_material()
    {
        Assert.Contains("[materials.right]", new TestCase { Materials = ["left"] }.Refusal(Square));
        Assert.Contains("two materials, 'left' and '1'", new TestCase { Materials = ["left", "right", "1"] }.Refusal(Square));
    }

    [Fact]
    public void A_mesh_of_the_wrong_kind_is_refused()
    {
        Assert.Contains("plane z = constant", new TestCase().Refusal(
            new Grid(Cut.Triangles) { Warp = p => p with { Z = p.X } }.Build()));
        Assert.Contains("x = -0.5", new TestCase { Axisymmetric = true }.Refusal(
            new Grid(Cut.Triangles) { Warp = p => p with { X = p.X - 0.5 } }.Build()));
        Assert.Contains("needs a 2D mesh", new TestCase { Axisymmetric = true }.Refusal(Cube));
        Assert.Contains("order = 2", new TestCase { Order = 3 }.Refusal(new Grid(Cut.TetrahedraAndPrisms, 2).Build()));
        Assert.Contains("no 2D or 3D cells", new TestCase().Refusal(Square with { Sets = [] }));
        Assert.Contains("not a side of any cell: 9000.", new TestCase("[boundaries.cut]\npressure = 0")
            .Refusal(Grid.WithGroup(Square, "cut", 1, [default, new(1, 1, 0)])));
    }

    [Fact]
    public void A_mesh_in_a_raised_plane_far_from_the_origin_is_fine()
    {
        var grid = new Grid(Cut.Triangles) { Degree = 2, Warp = p => 0.7 * p + new Point3(6e5, 5e6, 40) };
        var part = new TestCase(TestCase.Rollers + "[probes]\na = [600000.3, 5000000.7]").Whole(grid);
        Assert.Equal(0.49, part.Volume(), 1e-8);
        Assert.All(part.Blocks.Single().Positions.Append(part.OutputPoints[0].Position), position => Assert.Equal(0, position.Z));
        Assert.All(part.Constraints(Field.Displacement).FreeProjectors, entry => Assert.True(entry is 0 or 1));
    }

    [Theory]
    [InlineData(Cut.Triangles, 0.125, 0.125, "flat: 1.")]
    [InlineData(Cut.Triangles, 0.1, 0.15, "folded over each other: 1, 2")]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 0.05, 0.24, "tangled or collapsed: 1.")]
    public void Bad_cells_are_named_by_their_number_in_the_file(Cut cut, double x, double y, string says)
    {
        var mesh = new Grid(cut).Build();
        mesh.Nodes[Grid.NodeAt(mesh, new(0.25, 0, 0))] = new(x, y, 0);
        Assert.Contains(says, new TestCase().Refusal(mesh));
    }

    [Theory]
    [InlineData(2, "", "moving along x or moving along y or turning about z")]
    [InlineData(2, "ymin = { normal_displacement = 0 }", "moving along x")]
    [InlineData(2, "ymin = { displacement_x = 0 }\nxmax = { displacement_y = 0 }", "turning about z")]
    [InlineData(3, "zmin = { normal_displacement = 0 }", "moving along x or moving along y or turning about z")]
    [InlineData(3, "xmin = { normal_displacement = 0 }\nzmax = { normal_displacement = 0 }", "moving along y")]
    [InlineData(3, "hinge = { displacement_x = 0, displacement_y = 0, displacement_z = 0 }", "turning about (0.707, 0.707, 0)")]
    public void A_free_rigid_motion_is_named(int dimension, string boundaries, string motions)
    {
        var mesh = dimension == 2 ? Square : Grid.WithGroup(Cube, "hinge", 1, [new(0.5, 0.5, 1), new(1, 1, 1)]);
        Assert.Contains($"keeps the body from {motions}.", new TestCase("[boundaries]\n" + boundaries).Refusal(mesh));
    }

    [Fact]
    public void Each_loose_part_must_be_held()
    {
        var mesh = Square;
        int first = mesh.Nodes.Length;
        mesh = mesh with
        {
            Nodes = [.. mesh.Nodes, new(2, 0.5, 0), new(3, 0.5, 0), new(2, 1, 0)],
            Sets = [.. mesh.Sets, new(CellShape.Triangle, 3, [first, first + 1, first + 2], [], [77])],
        };
        string message = new TestCase("[boundaries.ymin]\nnormal_displacement = 0") { Axisymmetric = true }.Refusal(mesh);
        Assert.Matches(@"^case.toml: Nothing keeps the part with cell 77, .* from moving along y\.[^\n]*$", message);
    }

    [Theory]
    [InlineData("pressure = 1", "pressure = 2", true)]
    [InlineData("pressure = 1", "pressure = \"1 + y\"", false)]
    [InlineData("temperature = 300", "heat_flux = 5", true)]
    [InlineData("temperature = 300", "heat_flux = 0", false)]
    [InlineData("heat_flux = 1", "heat_flux = 2", false)]
    [InlineData("normal_displacement = 1e-3", "displacement_y = 1e-3", true)]
    [InlineData("normal_displacement = 1e-3", "displacement_y = -1e-3", false)]
    [InlineData("normal_displacement = 0", "traction = [0, 1]", true)]
    [InlineData("normal_displacement = 0", "traction = [1, 0]", false)]
    public void Two_groups_on_one_facet_must_not_contradict_each_other(string one, string other, bool contradicts)
    {
        var test = new TestCase(
            $"[boundaries]\nymax = {{ displacement_x = 0, displacement_y = 0 }}\nymin = {{ {one} }}\npatch = {{ {other} }}");
        var mesh = Grid.WithGroup(Square, "patch", 1, [default, new(0.25, 0, 0)]);
        if (contradicts)
            Assert.Matches("'boundaries.patch.*' contradicts 'boundaries.ymin", test.Refusal(mesh));
        else
            Assert.Equal(32, test.Bind(mesh).Cells);
    }

    [Fact]
    public void The_initial_temperature_is_checked_over_the_ranges_of_parameters()
    {
        var test = new TestCase(TestCase.Rollers
            + "[parameters]\na = { value = 5, range = [0, 20] }\nb = { value = 300, range = [290, 310] }")
        { Initial = "temperature = \"b - a * y\"\npressure = 0" };
        Assert.Matches(@"is 270 K at \(.*, 1, 0\) within the parameters' ranges, not above the 273 K", test.Refusal(Square));
    }

    [Fact]
    public void Mutated_meshes_end_in_a_usable_domain_or_a_refusal()
    {
        var random = new Random(11);
        int bound = 0, refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            var grid = new Grid((Cut)(trial % 5), 2) { Degree = 1 + trial % 2 };
            var mesh = Grid.WithGroup(grid.Build(), "edge", 1, [default, new(0.5, 0, 0)]);
            for (int count = random.Next(1, 3); count > 0; count--)
                mesh = Mutate(mesh, random);
            var test = new TestCase(TestCase.Rollers + $"""
                [boundaries.edge]
                pressure = "x"
                [boundaries.ymax]
                heat_flux = "y"
                [probes]
                a = [0.5, 0.4{(grid.Dimension == 3 ? ", 0.3" : "")}]
                [quantities.peak]
                field = "T"
                group = "all"
                """)
            { Order = random.Next(8) == 0 ? 3 : 2, Axisymmetric = grid.Dimension == 2 && random.Next(2) == 0 };
            try
            {
                test.Bind(mesh);
                Array.ForEach(test.Parts(mesh, 2), AssertUsable);
                bound++;
            }
            catch (InputException)
            {
                refused++;
            }
        }
        Assert.True(bound > 100 && refused > 100, $"{bound} bound, {refused} refused");
    }

    private static void AssertUsable(Subdomain part)
    {
        Assert.All(part.Blocks.SelectMany(block => block.Weights), weight => Assert.True(weight > 0 && double.IsFinite(weight)));
        var numbers = part.Blocks
            .SelectMany(block => block.Weights.SelectMany((_, point) => block.InverseJacobian(point).ToArray()))
            .Concat(part.Constraints(Field.Displacement).FreeProjectors)
            .Concat(part.Sum(Field.Temperature, LoadRole.Natural))
            .Concat(part.OutputPoints.SelectMany(outputPoint => outputPoint.Gradients[0]).Select(gradient => gradient.Length));
        Assert.True(numbers.All(double.IsFinite));
    }

    private static Mesh Mutate(Mesh mesh, Random random)
    {
        double[] odd = [0, 1e-300, -1e-9, 1e12, 1e300, double.NaN, double.PositiveInfinity];
        var set = mesh.Sets[random.Next(mesh.Sets.Count)];
        int node = random.Next(mesh.Nodes.Length), entry = random.Next(set.Nodes.Length);
        switch (random.Next(9))
        {
            case 0:
                set.Nodes[entry] = node;
                return mesh;
            case 1:
                random.Shuffle(set.Nodes.AsSpan(0, set.NodesPerElement));
                return mesh;
            case 2:
                mesh.Nodes[node] = mesh.Nodes[set.Nodes[entry]];
                return mesh;
            case 3:
                mesh.Nodes[node] = mesh.Nodes[node] with { Y = odd[random.Next(odd.Length)] };
                return mesh;
            case 4:
                return mesh with { Sets = [.. mesh.Sets.Where(other => other != set)] };
            case 5:
                return mesh with { Sets = [.. mesh.Sets, set] };
            case 6:
                return mesh with { Groups = [.. mesh.Groups.Select(group => group with { Tag = random.Next(3) })] };
            default:
                mesh.Nodes[node] += Math.Pow(random.NextDouble(), 3) * new Point3(random.Next(-1, 2), random.Next(-1, 2), 0);
                return mesh;
        }
    }
}
