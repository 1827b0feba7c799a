using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;
using RomPetsc.Partitioning;
using RomPetsc.Physics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Discretisation;

public class PartitionTests
{
    [Theory]
    [InlineData(Cut.Tetrahedra, 3, 4, 3)]
    [InlineData(Cut.PrismsAndHexahedra, 2, 4, 4)]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 2, 2, 9)]
    public void Ranks_share_out_cells_and_nodes_and_agree_on_ghosts(Cut cut, int order, int divisions, int ranks)
    {
        var (test, mesh) = (new TestCase { Order = order }, new Grid(cut, divisions).Build());
        var (whole, parts) = (test.Bind(mesh).Part(), test.Parts(mesh, ranks));
        long[][] cells = [.. parts.Select(part => part.Blocks.SelectMany(block => block.CellIds).ToArray())];
        Assert.Equal(Enumerable.Range(0, (int)whole.TotalCells).Select(cell => (long)cell), cells.SelectMany(own => own).Order());
        Assert.InRange(cells.Max(own => own.Length) - cells.Min(own => own.Length), 0, 1);

        foreach (int field in new[] { Field.Displacement, Field.Pressure })
        {
            long[] canonical = [.. parts.Select(part => part.Nodes(field)).SelectMany(space => space.Canonical[..space.Owned])];
            Assert.Equal(whole.Nodes(field).Canonical, canonical.Order());
            foreach (var (rank, part) in parts.Index())
            {
                var space = part.Nodes(field);
                Assert.Equal(space.Canonical[..space.Owned].Order(), space.Canonical[..space.Owned]);
                Assert.Equal(
                    Enumerable.Range(0, space.Count),
                    part.Blocks.SelectMany(block => block.Nodes(field)).Distinct().Order());
                for (int node = 0; node < space.Count; node++)
                {
                    var owner = parts[space.Owner[node]].Nodes(field);
                    Assert.Equal(node < space.Owned, space.Owner[node] == rank);
                    Assert.InRange(space.Distributed[node] - owner.FirstOwned, 0, owner.Owned - 1);
                    Assert.Equal(space.Canonical[node], canonical[space.Distributed[node]]);
                    Assert.Equal(whole.Nodes(field).Positions[space.Canonical[node]], space.Positions[node]);
                }
                var owners = space.Positions.Zip(space.Owner).ToDictionary();
                Assert.Equal(part.Vertices.Owner, part.Vertices.Positions.Select(position => owners[position]));
            }
        }
    }

    [Fact]
    public void Nodes_are_owned_evenly()
    {
        var parts = new TestCase().Parts(new Grid(Cut.Tetrahedra, 8).Build(), 5);
        foreach (int field in new[] { Field.Displacement, Field.Pressure })
            Assert.All(parts, part => Assert.InRange(5.0 * part.Nodes(field).Owned / part.Nodes(field).Total, 0.93, 1.07));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void Loads_constraints_and_output_points_do_not_depend_on_the_ranks(int ranks)
    {
        var test = new TestCase("""
            [boundaries]
            xmin = { normal_displacement = "1e-3 * y * t", pressure = "1e5 * (1 + y)" }
            ymin = { displacement_y = 1e-3, temperature = 320 }
            ymax = { normal_traction = "-1e5 * t * x", water_flux = 1e-6, heat_flux = "x" }
            [sources.well]
            position = [0.5, 0.5]
            water = 1e-3
            heat = 10
            [probes]
            centre = [0.5, 0.5]
            [quantities.hottest]
            field = "T"
            group = "right"
            """)
        {
            Top = "gravity = [0, -10]",
            Materials = ["left", "right"],
            InMaterial = "heat_source = \"x * y\"",
        };
        var mesh = new Grid(Cut.TrianglesAndQuadrilaterals) { Warp = p => p with { X = p.X * (1 + 0.2 * p.Y) } }.Build();
        var domain = test.Bind(mesh);
        var (whole, parts) = (domain.Part(), test.Parts(mesh, ranks));

        foreach (var load in domain.Loads)
        {
            int field = load.Field, width = whole.Components(field);
            double[] expected = whole.Sum(field, each => each.Key == load.Key), total = new double[expected.Length];
            Assert.Contains(expected, value => value != 0 || load.Key.EndsWith("traction@initial", StringComparison.Ordinal));
            foreach (var part in parts)
            {
                foreach (var (entry, value) in part.Sum(field, each => each.Key == load.Key).Index())
                {
                    long canonical = part.Nodes(field).Canonical[entry / width] * width + entry % width;
                    total[canonical] += value;
                    Assert.True(load.Role != LoadRole.Prescribed || value == expected[canonical]);
                }
            }
            if (load.Role != LoadRole.Prescribed)
                Assert.Equal(expected, total, (a, b) => Math.Abs(a - b) <= 1e-13 * expected.Max(Math.Abs));
        }

        foreach (var part in parts)
        {
            void Same(int field, Func<Subdomain, int[]> nodes) => Assert.Equal(
                part.Nodes(field).Canonical.Where(node => nodes(whole).Contains((int)node)),
                nodes(part).Select(node => part.Nodes(field).Canonical[node]));
            Same(Field.Pressure, each => each.OpenNodes());
            for (int field = 0; field < Field.Count; field++)
                Same(field, each => each.Constraints(field).Nodes);
        }

        static IEnumerable<string> OutputPoints(Subdomain part) => part.OutputPoints.Select(outputPoint =>
            $"{outputPoint.Probe} {outputPoint.Position} "
                + string.Join(' ', outputPoint.Nodes[0].Select(node => part.Nodes(0).Canonical[node])));
        Assert.Equal(OutputPoints(whole).Order(), parts.SelectMany(OutputPoints).Order());
    }

    [Fact]
    public void A_rank_holds_only_its_cells_and_those_that_touch_them()
    {
        // A quarter of 16 by 16 squares, with the 8 + 8 + 1 around its inner sides, less the triangles that they do not touch.
        var held = new TestCase().OnRanks(new Grid(Cut.Triangles, 16).Build(), 4, domain => domain.Binding.Cells);

        Assert.All(held, cells => Assert.Equal(2 * 64, cells.Own.Count()));
        Assert.All(held, cells => Assert.InRange(cells.Count, 2 * 81 - 3, 2 * 81));
        Assert.All(held, cells => Assert.InRange(cells.Mesh.Nodes.Length, 97, 100));
    }

    [Fact]
    public void Cells_too_close_for_the_curve_to_tell_apart_are_numbered_alike()
    {
        var mesh = new Grid(Cut.Triangles, 8) { Warp = at => new(Math.Pow(at.X, 9), Math.Pow(at.Y, 9), 0) }.Build();

        long[] TagsById(IEnumerable<CellTable> tables) =>
            [.. tables.SelectMany(cells => cells.Own.Select(cell => (Id: cells.Id(cell), Tag: cells.Tag(cell))))
                .Order().Select(each => each.Tag)];

        Assert.Equal(
            TagsById([new TestCase().Bind(mesh).Binding.Cells]),
            TagsById(new TestCase().OnRanks(mesh, 5, domain => domain.Binding.Cells)));
    }

    [Fact]
    public void The_dual_graph_joins_the_cells_that_share_a_facet()
    {
        var mesh = new Grid(Cut.Tetrahedra, 3).Build();
        int[][] cells = [.. from rank in Enumerable.Range(0, 3)
                            from set in mesh.Sets
                            from element in Enumerable.Range(0, set.Count)
                            where element % 3 == rank
                            select set.NodesOf(element).ToArray()];

        var graphs = ThreadRanks.Run(3, ranks => DualGraph.Of(ThreadRanks.Deal(mesh, ranks)));

        Assert.Equal(
            cells.Select(cell => cells.Index().Where(other => cell.Intersect(other.Item).Count() == 3)
                .Select(other => (long)other.Index)),
            graphs.SelectMany(graph => graph.Starts.Zip(graph.Starts[1..], (from, to) => graph.Neighbours[(int)from..(int)to])));
    }

    [Fact]
    public void A_subdomain_lets_the_whole_mesh_go()
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        static (Subdomain Part, WeakReference[] Dropped) Take()
        {
            var mesh = new Grid(Cut.Triangles).Build();
            var domain = new TestCase { InMaterial = "heat_source = 1" }.Bind(mesh);
            return (domain.Part(), [new(mesh.Nodes), new(domain.Binding.Cells), new(domain.Space(0).Positions)]);
        }

        var (part, dropped) = Take();
        GC.Collect();
        Assert.All(dropped, reference => Assert.False(reference.IsAlive));
        GC.KeepAlive(part);
    }
}
