using RomPetsc.Discretisation;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

public class RefinementTests
{
    public static IEnumerable<object[]> Meshes =>
        from cut in Enum.GetValues<Cut>() from degree in (int[])[1, 2] select new object[] { cut, degree };

    [Theory]
    [MemberData(nameof(Meshes))]
    public void A_refined_grid_has_the_nodes_of_one_twice_as_fine_and_no_crack(Cut cut, int degree)
    {
        const string Edge = "[boundaries.edge]\npressure = 1";
        var test = new TestCase(TestCase.Rollers + Edge) { Refine = 1, Materials = ["left", "right"] };
        Mesh coarse = Grid.WithGroup(new Grid(cut, 2) { Degree = degree }.Build(), "edge", 1, [default, new(0.5, 0, 0)]);

        Subdomain part = test.Bind(coarse).Part();

        Assert.Empty(test.Findings.Warnings);
        Assert.Equal(coarse.Sets.Where(set => set.Dimension > 1).Sum(set => set.Count) << part.Dimension, part.TotalCells);
        Assert.Equal(0.5, part.Blocks.Where(block => block.Term == 0).Sum(block => block.Weights.Sum()), 1e-14);
        Assert.Equal(Math.Pow(9, part.Dimension), part.Nodes(Field.Displacement).Total);
        Assert.Equal(
            Math.Pow(9, part.Dimension),
            part.Nodes(Field.Displacement).Positions
                .Select(at => (Math.Round(8 * at.X, 9), Math.Round(8 * at.Y, 9), Math.Round(8 * at.Z, 9)))
                .Where(at => double.IsInteger(at.Item1) && double.IsInteger(at.Item2) && double.IsInteger(at.Item3))
                .Distinct().Count());
        Assert.Equal(
            [0, 0.25, 0.5], part.Constraints(Field.Pressure).Nodes.Select(node => part.Vertices.Positions[node].X).Order());
    }

    [Theory]
    [InlineData(Cut.TrianglesAndQuadrilaterals)]
    [InlineData(Cut.TetrahedraAndPrisms)]
    [InlineData(Cut.PrismsAndHexahedra)]
    public void Curved_cells_keep_their_shape(Cut cut)
    {
        // Quadratic cells hold this map exactly, so every node of the top must lie on the parabola.
        var grid = new Grid(cut, 2) { Degree = 2, Warp = at => at with { Y = at.Y + 0.4 * at.X * at.X } };

        Subdomain part = new TestCase { Refine = 2 }.Bind(grid.Build()).Part();

        double[] heights = [.. part.Nodes(Field.Displacement).Positions.Select(at => 16 * (at.Y - 0.4 * at.X * at.X))];
        Assert.All(heights, height => Assert.Equal(Math.Round(height), height, 1e-13));
        Assert.Equal(1, part.Volume(), 1e-13);
    }

    [Fact]
    public void Tetrahedra_do_not_get_flatter()
    {
        double[] worst = [.. Enumerable.Range(1, 3).Select(levels =>
        {
            var grid = new Grid(Cut.Tetrahedra, 1) { Warp = at => new Point3(at.X + 0.3 * at.Y, at.Y + 0.2 * at.Z, 0.7 * at.Z) };
            CellTable cells = new TestCase { Refine = levels }.Bind(grid.Build()).Binding.Cells;
            return cells.Own.Max(cell => cells.Load(cells.NewMap(), cell).Diameter) * (1 << levels);
        })];

        Assert.Equal(worst[0], worst[1], 1e-12);
        Assert.Equal(worst[0], worst[2], 1e-12);
    }

    [Fact]
    public void Too_many_cells_are_refused_before_they_are_made() => Assert.Contains(
        "Refining 8 times would give 805,306,368 cells",
        new TestCase { Refine = 8 }.Refusal(new Grid(Cut.Tetrahedra, 2).Build()));
}
