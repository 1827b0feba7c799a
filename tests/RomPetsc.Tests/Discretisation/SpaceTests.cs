using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Discretisation;

public class SpaceTests
{
    public static TheoryData<Cut, int> Spaces => new()
    {
        { Cut.Triangles, 2 }, { Cut.Triangles, 3 }, { Cut.TrianglesAndQuadrilaterals, 2 },
        { Cut.Tetrahedra, 2 }, { Cut.Tetrahedra, 3 }, { Cut.TetrahedraAndPrisms, 2 }, { Cut.PrismsAndHexahedra, 2 },
    };

    [Theory]
    [MemberData(nameof(Spaces))]
    public void Any_nodal_values_are_continuous_across_the_faces_of_a_scrambled_mesh(Cut cut, int order)
    {
        var grid = new Grid(cut, 2);
        var domain = new TestCase { Order = order }.Bind(grid.Build());
        var (cells, random) = (domain.Binding.Cells, new Random(1));
        foreach (var space in domain.SpacesByDegree)
        {
            Assert.Equal(Math.Pow(2 * space.Degree + 1, grid.Dimension), space.Count);
            double[] nodal = [.. space.Positions.Select(_ => random.NextDouble())];
            double ValueAt(int cell, Point3 point)
            {
                var reference = cells.Load(cells.NewMap(), cell).Nearest(point).Reference;
                return space.NodesOf(cell).ToArray()
                    .Select((node, i) => nodal[node] * space.Element(cell).Evaluate(i, reference).Value).Sum();
            }

            var facets = Enumerable.Range(0, cells.Count)
                .SelectMany(cell => cells.Reference(cell).Facets.Select((_, index) => new Side(cell, grid.Dimension - 1, index)));
            Side[][] pairs = [.. facets.GroupBy(cells.Key).Select(pair => pair.ToArray()).Where(pair => pair.Length == 2)];
            Assert.NotEmpty(pairs);
            foreach (var pair in pairs)
            {
                var inside = new ReferencePoints(cells.Reference(pair[0].Cell), [cells.Entity(pair[0]).At(new(0.13, 0.29, 0))]);
                var point = cells.Load(cells.NewMap(), pair[0].Cell).Position(inside, 0);
                Assert.Equal(ValueAt(pair[0].Cell, point), ValueAt(pair[1].Cell, point), 1e-12);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Spaces))]
    public void Blocks_give_the_position_and_its_gradient_in_curved_cells(Cut cut, int order)
    {
        // A shear keeps the volume.
        var grid = new Grid(cut, 2) { Degree = 2, Warp = p => p + new Point3(0.3 * p.Y * p.Y + 0.2 * p.Z * p.Y, 0.1 * p.Z, 0) };
        var part = new TestCase { Order = order }.Whole(grid);
        Assert.Equal(1, part.Volume(), 1e-13);
        int d = part.Dimension;
        foreach (var block in part.Blocks)
        {
            var (shapes, nodes) = (block.Shapes(Field.Displacement), block.Nodes(Field.Displacement));
            for (int point = 0; point < block.Weights.Length; point++)
            {
                var (cell, q) = Math.DivRem(point, block.Points);
                double Sum(Func<int, double> factor) => Enumerable.Range(0, shapes.Count).Sum(i =>
                    part.Nodes(Field.Displacement).Positions[nodes[cell * shapes.Count + i]].X * factor(q * shapes.Count + i));
                Assert.Equal(block.Positions[point].X, Sum(entry => shapes.Values[entry]), 1e-13);
                for (int a = 0; a < d; a++)
                {
                    Assert.Equal(a == 0 ? 1 : 0, Sum(entry => Enumerable.Range(0, d).Sum(r =>
                        shapes.Gradients[entry * d + r] * block.InverseJacobian(point)[r * d + a])), 1e-12);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Spaces))]
    public void Lower_spaces_interpolate_to_the_nodes_of_displacement(Cut cut, int order)
    {
        var part = new TestCase { Order = order }.Whole(new(cut, 2));
        foreach (var block in part.Blocks)
        {
            void Check(NodeSpace space, int[] nodes, double[] table)
            {
                int upper = block.Shapes(Field.Displacement).Count, lower = table.Length / upper;
                foreach (var (entry, node) in block.Nodes(Field.Displacement).Index())
                {
                    var sum = Enumerable.Range(0, lower).Aggregate(default(Point3), (total, i) =>
                        total + table[entry % upper * lower + i] * space.Positions[nodes[entry / upper * lower + i]]);
                    Assert.Equal(0, (sum - part.Nodes(Field.Displacement).Positions[node]).Length, 1e-14);
                }
            }

            Check(part.Nodes(Field.Pressure), block.Nodes(Field.Pressure), block.LowerAtDisplacementNodes);
            Check(part.Vertices, block.VertexNodes, block.CornersAtDisplacementNodes);
        }
        Assert.Same(part.Nodes(Field.Pressure), part.Nodes(Field.Temperature));
        Assert.Equal(order == 2, part.Vertices == part.Nodes(Field.Pressure));
    }

    [Fact]
    public void Only_curved_or_axisymmetric_simplices_pay_for_the_higher_rule()
    {
        var straight = new Grid(Cut.Triangles) { Degree = 2 };
        var bent = straight with { Warp = p => p with { Y = p.Y + (p.X > 0.5 ? 0.1 * Math.Pow(p.X - 0.5, 2) : 0) } };
        Assert.Equal([3], new TestCase().Whole(straight).Blocks.Select(block => block.Points));
        Assert.Equal([(3, 16), (6, 16)], new TestCase().Whole(bent).Blocks.Select(block => (block.Points, block.Count)));
        var cylinder = new TestCase { Axisymmetric = true }.Whole(straight);
        Assert.Equal([6], cylinder.Blocks.Select(block => block.Points));
        Assert.Equal(Math.PI, cylinder.Volume(), 1e-14);
    }

    [SkippableTheory]
    [InlineData("", "", 0, "Tetrahedron")]
    [InlineData("", "Layers{2}; Recombine;", 0, "Prism")]
    [InlineData("", "Layers{2}; Recombine;", 1, "Prism")]
    [InlineData("Recombine Surface{1};", "Layers{2}; Recombine;", 0, "Hexahedron")]
    [InlineData("Recombine Surface{1};", "Layers{2}; Recombine;", 1, "Hexahedron")]
    public void A_second_order_cylinder_from_gmsh_has_the_volume_of_a_cylinder(
        string surface, string layers, int incomplete, string shape)
    {
        Skip.IfNot(Tool.IsInstalled("gmsh"));
        using var scratch = new Scratch();
        string geometry = scratch.Write("rod.geo", $$"""
            SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; {{surface}} Extrude{0, 0, 1}{Surface{1}; {{layers}}}
            Mesh.MeshSizeMax = 0.4; Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = {{incomplete}};

            """);
        new Tool { Program = "gmsh" }.Run("-3", geometry).Expect(0);
        var part = new TestCase("[boundaries.zmin]\ndisplacement_x = 0\ndisplacement_y = 0\ndisplacement_z = 0")
            .Bind(MeshReader.Read(scratch["rod.msh"])).Part();
        Assert.Contains(part.Blocks, block => block.Shape.ToString() == shape);

        // Sixteen straight sides would lose 0.08.
        Assert.Equal(Math.PI, part.Volume(), 5e-4);
    }

    [Theory]
    [InlineData("column", 5)]
    [InlineData("heater3d", 25 * 25 * 25)]
    [InlineData("repository", 77.3 * 77.3)]
    public void The_examples_bind_without_a_warning(string name, double volume)
    {
        var (definition, findings) = (CaseReader.Read(Checkout.Example($"{name}.toml"), new()), new Findings());
        var domain = Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path), findings);
        Assert.Empty(findings.Warnings);
        Assert.Equal(1, domain.Part().Volume() / volume, 1e-12);
        Assert.All(domain.Binding.Uses(),
            group => Assert.True(group.Elements > 0 && group.Materials.Length + group.Boundaries.Length == 1));
    }
}
