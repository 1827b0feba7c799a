using RomPetsc.Discretisation;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

public class ConstraintTests
{
    [Theory]
    [MemberData(nameof(SpaceTests.Spaces), MemberType = typeof(SpaceTests))]
    public void Rollers_along_the_axes_are_exact(Cut cut, int order)
    {
        var part = new TestCase { Order = order }.Whole(new(cut, 3) { Warp = p => 0.7 * p + new Point3(0.1, 0.1, 0) });
        var positions = part.Nodes(Field.Displacement).Positions;
        double[] state = [.. Enumerable.Repeat(1.0, positions.Length * part.Dimension)];
        part.Constraints(Field.Displacement).KeepFree(state);
        Assert.All(part.Constraints(Field.Displacement).FreeProjectors, entry => Assert.True(entry is 0 or 1));
        Assert.Equal(
            positions.SelectMany(at => new[] { at.X - 0.1, at.Y - 0.1, at.Z }[..part.Dimension])
                .Select(x => x is < 1e-9 or > 0.699 ? 0.0 : 1),
            state);
    }

    [Fact]
    public void Inclined_sides_each_get_their_normal_displacement_even_at_sharp_corners()
    {
        var part = new TestCase("[boundaries.boundary]\nnormal_displacement = 0.01")
            .Whole(new(Cut.TrianglesAndQuadrilaterals) { Warp = p => p with { X = p.X + p.Y } });
        var slant = new Point3(1, -1, 0).Normalised();
        foreach (var (at, u) in State(part))
        {
            if (at.Y is 0 or 1)
                Assert.Equal(at.Y == 0 ? -0.01 : 0.01, u.Y, 1e-15);
            if (at.X - at.Y is 0 or 1)
                Assert.Equal(at.X == at.Y ? -0.01 : 0.01, u.Dot(slant), 1e-15);
            if (at.X == at.Y && at.Y is > 0 and < 1)
                Assert.Equal(3, u.X + u.Y, 1e-14);
        }
    }

    [Fact]
    public void A_faceted_cylinder_slides_along_and_around_its_axis()
    {
        static Point3 Bend(Point3 p) => new((1 + p.X) * Math.Cos(p.Y), (1 + p.X) * Math.Sin(p.Y), p.Z);
        var part = new TestCase().Whole(new(Cut.Tetrahedra) { Warp = Bend });
        var onWall = State(part).Where(node => Math.Abs((node.At with { Z = 0 }).Length - 2) < 1e-12)
            .Where(node => node.At.Z is > 0 and < 1 && Math.Atan2(node.At.Y, node.At.X) is > 0.1 and < 0.9).ToArray();
        Assert.Equal(3 * 7, onWall.Length);
        foreach (var (at, u) in onWall)
        {
            var around = new Point3(-at.Y, at.X, 0).Normalised();
            Assert.Equal(0, (new Point3(1, 2, 0).Dot(around) * around + new Point3(0, 0, 3) - u).Length, 1e-13);
        }
    }

    [Fact]
    public void The_edge_of_a_thin_wedge_can_only_move_along_itself()
    {
        Point3[] nodes = [default, new(1, 0, 0), new(1, 0.01, 0), new(0, 0, 1), new(1, 0, 1), new(1, 0.01, 1)];
        var wedge = new Mesh("wedge.msh", nodes, [new(CellShape.Prism, 6, [0, 1, 2, 3, 4, 5], [], [1])], [], "00");
        var part = new TestCase().Bind(wedge).Part();
        Assert.Equal(new(0, 0, 3), State(part).Single(node => node.At == new Point3(0, 0, 0.5)).U);
    }

    [Fact]
    public void The_axis_is_held_and_overrules_a_boundary()
    {
        var test = new TestCase("[boundaries.ymin]\ndisplacement_x = 0.5\ndisplacement_y = 0") { Axisymmetric = true };
        Assert.All(State(test.Whole(new(Cut.Triangles))),
            node => Assert.Equal(node.At.X == 0 ? 0 : node.At.Y == 0 ? 0.5 : 1, node.U.X));
        Assert.Contains("the axis", Assert.Single(test.Findings.Warnings).Cause);
    }

    [Theory]
    [InlineData("310", 1)]
    [InlineData("\"320 + 5 * y\"", 0)]
    public void Where_groups_meet_the_later_wins_with_a_warning_if_they_differ(string earlier, int warnings)
    {
        var test = new TestCase(TestCase.Rollers
            + $"[boundaries.xmin]\ntemperature = {earlier}\n[boundaries.ymin]\ntemperature = 320");
        var part = test.Whole(new(Cut.Triangles));
        int corner = Array.IndexOf(part.Nodes(Field.Temperature).Positions, default);
        Assert.Equal(20, part.Sum(Field.Temperature, LoadRole.Prescribed)[corner]);
        Assert.Equal(warnings, test.Findings.Warnings.Count);
    }

    [Fact]
    public void Points_curves_and_cells_can_be_prescribed()
    {
        var mesh = Grid.WithGroup(new Grid(Cut.Tetrahedra, 2).Build(), "well", 1, [new(1, 0.5, 0), new(1, 0.5, 0.5)]);
        var part = new TestCase(TestCase.Rollers + "[boundaries.well]\npressure = 0\n[boundaries.tap]\npressure = 0\n"
            + "[boundaries.left]\ntemperature = 300")
        { Order = 3 }.Bind(Grid.WithGroup(mesh, "tap", 1, [new(0, 1, 1)])).Part();
        Assert.Equal(3 + 1, part.Constraints(Field.Pressure).Nodes.Length);
        Assert.Equal(
            part.Constraints(Field.Pressure).Nodes.Except(part.Constraints(Field.Temperature).Nodes), part.OpenNodes());
        Assert.Equal(3 * 5 * 5, part.Constraints(Field.Temperature).Nodes.Length);
    }

    [Fact]
    public void KeepFree_takes_a_vector_of_the_owned_nodes_alone()
    {
        var part = new TestCase().Parts(new Grid(Cut.Tetrahedra, 2).Build(), 3)[1];
        var space = part.Nodes(Field.Displacement);
        Assert.Contains(part.Constraints(Field.Displacement).Nodes, node => node >= space.Owned);
        double[] local = [.. Enumerable.Repeat(1.0, 3 * space.Count)], owned = local[..(3 * space.Owned)];
        part.Constraints(Field.Displacement).KeepFree(local);
        part.Constraints(Field.Displacement).KeepFree(owned);
        Assert.Equal(local[..owned.Length], owned);
    }

    /// <summary>What the constraints make of the displacement (1, 2, 3) at every node.</summary>
    private static (Point3 At, Point3 U)[] State(Subdomain part)
    {
        double[] prescribed = part.Sum(Field.Displacement, LoadRole.Prescribed);
        double[] free = [.. prescribed.Select((_, entry) => 1.0 + entry % part.Dimension)];
        part.Constraints(Field.Displacement).KeepFree(free);
        return [.. part.Nodes(Field.Displacement).Positions.Zip(part.Vectors([.. free.Zip(prescribed, (a, b) => a + b)]))];
    }
}
