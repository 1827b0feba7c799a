using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

public class NodalLoadTests
{
    private const string Loaded = """
        [boundaries]
        ymin = { displacement_x = 0, displacement_y = "1e-3 * t", pressure = "1e6 - 1e4 * y", temperature = 300.0 }
        ymax = { traction = ["5 + t", -7], pressure = 2e6, heat_flux = 0 }
        """;

    private const string Hydrostatic = "temperature = 300\npressure = \"1e6 - 1e4 * y\"";

    [Fact]
    public void From_equilibrium_only_changes_drive_the_run()
    {
        var loads = Load.Of(new TestCase(Loaded) { Top = "gravity = [0, -10]", Initial = Hydrostatic }.Definition, 2);
        Assert.Equal(
            [
                ("materials.all.weight@initial", LoadRole.InitialLoad, Dependence.None, 2000),
                ("materials.all.pore_pressure@initial", LoadRole.InitialLoad, Dependence.Position, 0.5 * 0.99e6),
                ("boundaries.ymin.displacement_y", LoadRole.Prescribed, Dependence.Time, 2e-3),
                ("boundaries.ymax.traction.x@initial", LoadRole.InitialLoad, Dependence.None, 5),
                ("boundaries.ymax.traction.x", LoadRole.Natural, Dependence.Time, 2),
                ("boundaries.ymax.traction.y@initial", LoadRole.InitialLoad, Dependence.None, -7),
                ("boundaries.ymax.pressure", LoadRole.Prescribed, Dependence.Position, 1.01e6),
            ],
            loads.Select(load => (load.Key, load.Role, load.Dependence, load.Evaluate([], new(0, 1, 0), 2))));
    }

    [Fact]
    public void With_a_given_stress_whole_loads_act()
    {
        var given = new TestCase(Loaded) { Top = "gravity = [0, -10]", Initial = Hydrostatic + "\nstress = [-1, 0, -3]" };
        Assert.Equal(
            [
                ("materials.all.weight", 2000), ("initial.stress.xx", -1),
                ("boundaries.ymax.traction.x", 7), ("boundaries.ymax.traction.y", -7.0),
            ],
            Load.Of(given.Definition, 2).Where(load => load.Role != LoadRole.Prescribed)
                .Select(load => (load.Key, load.Evaluate([], default, 2))));
    }

    [Theory]
    [MemberData(nameof(SpaceTests.Spaces), MemberType = typeof(SpaceTests))]
    public void A_stress_in_equilibrium_with_weight_and_tractions_leaves_no_force(Cut cut, int order) =>
        AssertBalanced(new(cut, 2), order, axisymmetric: false);

    [Fact]
    public void The_hoop_stress_balances_a_ring() =>
        AssertBalanced(new(Cut.TrianglesAndQuadrilaterals) { Degree = 2 }, 2, axisymmetric: true);

    [Fact]
    public void Shear_stresses_balance_their_tractions()
    {
        var part = new TestCase("""
            [boundaries]
            xmax = { traction = [1, 4, 6] }
            ymax = { traction = [4, 2, 5] }
            zmax = { traction = [6, 5, 3] }
            xmin = { traction = [-1, -4, -6] }
            ymin = { traction = [-4, -2, -5] }
            zmin = { displacement_x = 0, displacement_y = 0, displacement_z = 0 }
            """)
        { Initial = Hydrostatic + "\nstress = [1, 2, 3, 4, 5, 6]" }.Whole(new(Cut.TetrahedraAndPrisms, 2));
        double[] force = part.Sum(Field.Displacement, LoadRole.Natural);
        Assert.Contains(force, value => Math.Abs(value) > 0.1);
        part.Constraints(Field.Displacement).KeepFree(force);
        Assert.All(force, value => Assert.Equal(0, value, 1e-14));
    }

    [Fact]
    public void The_initial_pore_pressure_pushes_as_much_as_its_share_of_a_traction()
    {
        var part = new TestCase("[boundaries]\nymin = { normal_displacement = 0 }\nymax = { normal_traction = -5 }\n"
            + "xmax = { normal_traction = -5 }")
        { Axisymmetric = true, Initial = "temperature = 300\npressure = 10" }.Whole(new(Cut.Triangles));
        double[] force = part.Sum(Field.Displacement, LoadRole.InitialLoad);
        part.Constraints(Field.Displacement).KeepFree(force);
        Assert.All(force, value => Assert.Equal(0, value, 1e-13));
    }

    [Fact]
    public void Fluxes_and_sources_add_up_to_their_integrals_in_axisymmetry()
    {
        var part = new TestCase(TestCase.Rollers + """
            [boundaries.ymax]
            heat_flux = "x * t"
            water_flux = 2
            [sources.ring]
            position = [0.3, 0.4]
            heat = 7
            """)
        { Axisymmetric = true, Order = 3, Materials = ["left", "right"], InMaterial = "heat_source = 3" }
            .Whole(new(Cut.Triangles));
        double[] Load(int field, string key) => part.Sum(field, load => load.Key == key, time: 6);
        Assert.Equal(4 * Math.PI, Load(Field.Temperature, "boundaries.ymax.heat_flux").Sum(), 1e-13);
        Assert.Equal(2 * Math.PI, Load(Field.Pressure, "boundaries.ymax.water_flux").Sum(), 1e-13);
        Assert.Equal(3 * 0.75 * Math.PI, Load(Field.Temperature, "materials.right.heat_source").Sum(), 1e-13);
        var positions = part.Nodes(Field.Temperature).Positions;
        Assert.Equal(
            7 * 0.3 * 0.4,
            Load(Field.Temperature, "sources.ring.heat").Zip(positions, (q, at) => q * at.X * at.Y).Sum(), 1e-13);
        Assert.Equal(positions.Index().Where(node => node.Item.Y > 0.999).Select(node => node.Index), part.OpenNodes());
    }

    [Fact]
    public void A_normal_traction_on_an_inner_surface_follows_the_order_of_its_nodes()
    {
        Point3[] path = [.. Enumerable.Range(0, 5).Select(k => new Point3(k / 4.0, 0.5, 0))];
        foreach (int sign in new[] { 1, -1 })
        {
            var test = new TestCase(TestCase.Rollers + "[boundaries.seam]\nnormal_traction = \"t\"");
            var part = test.Bind(Grid.WithGroup(new Grid(Cut.Triangles).Build(), "seam", 1, path)).Part();
            Assert.Equal(-sign, part.Vectors(part.Sum(Field.Displacement, LoadRole.Natural)).Sum(force => force.Y), 1e-14);
            Assert.Contains("inside the mesh", Assert.Single(test.Findings.Warnings).Cause);
            Array.Reverse(path);
        }
    }

    [Fact]
    public void A_value_that_is_not_finite_names_its_key_place_and_time()
    {
        var load = Load.Of(new TestCase("[boundaries.ymax]\nheat_flux = \"1 / (t - 3 * x)\"").Definition, 2).Single();
        var error = Assert.Throws<InputException>(() => load.Evaluate([], new(1, 2, 0), 3));
        Assert.Matches(@"case.toml:\d+: 'boundaries.ymax.heat_flux' .* \(1, 2, 0\) and t = 3 s", error.Message);
    }

    /// <summary>A fluid at rest: its pressure bears on a leaning boundary, and its gradient carries the weight.</summary>
    private static void AssertBalanced(Grid grid, int order, bool axisymmetric)
    {
        const string Stress = "\"2e4 * (y - 3)\"";
        bool solid = grid.Dimension == 3;
        var test = new TestCase($"""
            [boundaries.boundary]
            normal_traction = {Stress}
            [boundaries.right]
            displacement_x = 0
            displacement_y = 0
            {(solid ? "displacement_z = 0" : "")}
            """)
        {
            Top = solid ? "gravity = [0, -10, 0]" : "gravity = [0, -10]",
            Initial = $"{Hydrostatic}\nstress = [{Stress}, {Stress}, {Stress}]",
            Order = order,
            Axisymmetric = axisymmetric,
        };
        var part = test.Whole(
            grid with { Degree = 2, Warp = p => p with { X = 1 + p.X + (axisymmetric ? 0.3 * p.Y : 0.3 * p.Y * p.Y) } });
        Assert.Contains(
            part.Sum(Field.Displacement, load => load.Key == "initial.stress.yy"), value => Math.Abs(value) > 1e3);
        Assert.All(part.Sum(Field.Displacement, LoadRole.Natural), value => Assert.Equal(0, value, 1e-9));
    }
}
