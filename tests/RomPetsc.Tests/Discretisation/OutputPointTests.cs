using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

public class OutputPointTests
{
    private static readonly Grid Arc = new(Cut.Triangles) { Warp = p => (1 + p.X) * new Point3(Math.Cos(p.Y), Math.Sin(p.Y), 0) };

    [Theory]
    [MemberData(nameof(SpaceTests.Spaces), MemberType = typeof(SpaceTests))]
    public void Probes_inside_and_on_a_curved_mesh_read_position_and_gradient(Cut cut, int order)
    {
        var grid = new Grid(cut, 2) { Degree = 2, Warp = p => p with { X = p.X + 0.4 * p.Y * (1 - p.Y) } };
        Point3[] probes = [new(0.37, 0.81, 0.22), new(1.075, 0.25, 0.3), new(0.6, 0.5, 0.5), new(0, 1, 1)];
        var lines = probes.Select((at, k) =>
            FormattableString.Invariant($"p{k} = [{at.X}, {at.Y}{(grid.Dimension == 3 ? $", {at.Z}" : "")}]\n"));
        var part = new TestCase(TestCase.Rollers + "[probes]\n" + string.Concat(lines)) { Order = order }.Whole(grid);
        Assert.Equal([0, 1, 2, 3], part.OutputPoints.Select(outputPoint => outputPoint.Probe));
        foreach (var (outputPoint, probe) in part.OutputPoints.Zip(probes))
        {
            double[] x = [.. outputPoint.Nodes[0].Select(node => part.Nodes(Field.Displacement).Positions[node].X)];
            Assert.Equal(probe.X, outputPoint.Position.X);
            Assert.Equal(probe.X, x.Zip(outputPoint.Values[0], (a, b) => a * b).Sum(), 1e-12);
            var gradient = x.Zip(outputPoint.Gradients[0], (a, b) => a * b).Aggregate((a, b) => a + b);
            Assert.Equal(0, (gradient - Point3.Axis(0)).Length, 1e-12);
            Assert.Equal(1, outputPoint.Values[Field.Temperature].Sum(), 1e-14);
        }
    }

    [Fact]
    public void A_probe_between_cells_is_read_in_the_lowest()
    {
        var part = new TestCase(TestCase.Rollers + "[probes]\nmiddle = [0.5, 0.5]").Whole(new(Cut.Triangles));
        int vertex = Array.IndexOf(part.Vertices.Positions, new(0.5, 0.5, 0));
        Assert.Equal(
            part.Blocks.Single().VertexNodes.Chunk(3).First(cell => cell.Contains(vertex)),
            part.OutputPoints[0].Nodes[Field.Pressure]);
    }

    [Fact]
    public void A_probe_on_an_arc_snaps_to_its_chord()
    {
        // The radius is 2 and the angle 3/8, midway between two vertices.
        var outputPoint = new TestCase(TestCase.Rollers + "[probes]\nwall = [1.86102, 0.73255]").Whole(Arc).OutputPoints.Single();
        Assert.Equal(2 * Math.Cos(0.125), outputPoint.Position.Length, 1e-9);
    }

    [Fact]
    public void A_probe_as_far_outside_a_flat_side_is_refused()
    {
        string message = new TestCase(TestCase.Rollers + "[probes]\nlow = [1.4, -0.015]").Refusal(Arc.Build());
        Assert.Contains("'low' at (1.4, -0.015, 0) lies 0.015 m outside", message);
    }

    [Fact]
    public void Quantities_on_one_group_share_an_output_point_at_each_of_its_nodes()
    {
        var part = new TestCase(TestCase.Rollers + """
            [probes]
            a = [0.1, 0.1]
            [quantities]
            byName = { field = "T", group = "right" }
            atProbe = { field = "T", probe = "a" }
            byNumber = { field = "p", group = "2" }
            onSide = { field = "ux", group = "ymax" }
            """)
        { Materials = ["left", "right"] }.Whole(new(Cut.TrianglesAndQuadrilaterals));
        var served = part.OutputPoints.ToLookup(outputPoint => string.Join(' ', outputPoint.Quantities));
        Assert.Equal(
            [("1", 1), ("0 2", 5 * 9), ("3", 9)],
            served.Select(group => (group.Key, group.DistinctBy(s => s.Position).Count())));
        Assert.Equal(1 + 5 * 9 + 9, part.OutputPoints.Count);
        Assert.All(served["0 2"], outputPoint => Assert.Equal(1, outputPoint.Material));
    }

    [Fact]
    public void A_large_group_of_cells_is_read_at_its_vertices()
    {
        var test = new TestCase(TestCase.Rollers + "[quantities.peak]\nfield = \"T\"\ngroup = \"all\"") { Order = 3 };
        Assert.Equal(49 * 49, test.Whole(new(Cut.Triangles, 48)).OutputPoints.Count);
    }
}
