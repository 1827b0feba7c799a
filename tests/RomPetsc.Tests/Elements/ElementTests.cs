using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Tests.Elements;

public class ElementTests
{
    private static readonly CellShape[] Shapes = Enum.GetValues<CellShape>()[1..];

    private static IEnumerable<LagrangeElement> Elements =>
        from shape in Shapes
        from degree in Enumerable.Range(1, 3)
        where LagrangeElement.Exists(shape, degree)
        select LagrangeElement.Of(shape, degree);

    [Fact]
    public void Rules_integrate_every_monomial_of_their_degree_with_positive_weights_inside_the_cell()
    {
        foreach (var cell in Shapes.Select(ReferenceCell.Of))
        {
            for (int degree = 2; degree <= 6; degree++)
            {
                var rule = QuadratureRule.Of(cell.Shape, degree);
                Assert.All(rule.Weights, weight => Assert.True(weight > 0));
                Assert.All(rule.Points, point => Assert.True(cell.Contains(point, -1e-3)));
                foreach (var (powers, integral) in Monomials(cell, degree))
                    Assert.Equal(
                        1, rule.Points.Zip(rule.Weights, (at, weight) => weight * Power(at, powers)).Sum() / integral, 1e-14);
            }
        }
    }

    [Fact]
    public void Rules_have_few_points()
    {
        int[] Counts(CellShape shape, params int[] degrees) =>
            [.. degrees.Select(degree => QuadratureRule.Of(shape, degree).Count)];
        Assert.Equal([3, 6, 12], Counts(CellShape.Triangle, 2, 4, 6));
        Assert.Equal([4, 14, 24], Counts(CellShape.Tetrahedron, 2, 4, 6));
        Assert.Equal(
            [9, 27, 18],
            new[] { CellShape.Quadrilateral, CellShape.Hexahedron, CellShape.Prism }.SelectMany(s => Counts(s, 4)));
    }

    [Fact]
    public void Each_function_is_one_at_its_node_and_exactly_zero_at_the_others()
    {
        foreach (var element in Elements)
        {
            foreach (var (entry, value) in element.Nodes.Shapes(element.Degree).Values.Index())
            {
                bool own = entry / element.Count == entry % element.Count;
                Assert.Equal(own ? 1 : 0, value, own ? 1e-14 : 0);
            }
        }
    }

    [Fact]
    public void Bases_reproduce_their_polynomials_and_gradients_and_so_add_to_one()
    {
        var point = new Point3(0.21, 0.17, 0.33);
        foreach (var element in Elements)
        {
            var monomials = Monomials(element.Cell, element.Degree);
            Assert.Equal(monomials.Count, element.Count);
            var table = new ShapeTable(element, [point]);
            foreach (var (powers, _) in monomials)
            {
                double[] nodal = [.. element.Nodes.Points.Select(node => Power(node, powers))];
                Assert.Equal(Power(point, powers), nodal.Zip(table.Values, (a, b) => a * b).Sum(), 1e-14);
                for (int r = 0; r < powers.Length; r++)
                {
                    double slope = nodal.Select((value, i) => value * table.Gradients[i * powers.Length + r]).Sum();
                    Assert.Equal(powers[r] * Power(point, powers) / point[r], slope, 1e-13);
                }
            }
        }
    }

    [Fact]
    public void Facet_normals_point_outwards_and_close_the_cell()
    {
        foreach (var cell in Shapes.Select(ReferenceCell.Of).Where(cell => cell.Dimension > 1))
        {
            double flux = 0;
            foreach (var (index, facet) in cell.Facets.Index())
            {
                var rule = QuadratureRule.OnFacet(cell.Shape, index, 2);
                flux += rule.Points.Zip(rule.Weights, (point, weight) => weight * (point - cell.Centre).Dot(facet.Normal)).Sum();
            }
            Assert.Equal(cell.Dimension * QuadratureRule.Of(cell.Shape, 2).Weights.Sum(), flux, 1e-14);
        }
    }

    [Fact]
    public void Vtk_cells_list_every_node_once_in_the_order_of_vtk()
    {
        foreach (var element in Elements.Where(element => element.Degree > 1 && element.Cell.Dimension > 1))
            Assert.Equal(Enumerable.Range(0, element.Count), VtkCell.Of(element).Order.Order());
        int[] Order(CellShape shape, int degree) => VtkCell.Of(LagrangeElement.Of(shape, degree)).Order;
        Assert.Equal([9, 8], Order(CellShape.Tetrahedron, 2)[8..]);
        Assert.Equal([11, 10, 15, 14, 13, 12, 17, 19, 18, 16], Order(CellShape.Tetrahedron, 3)[10..]);
        Assert.Equal(
            [8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26],
            Order(CellShape.Hexahedron, 2)[8..]);
        Assert.Equal([6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16], Order(CellShape.Prism, 2)[6..]);
    }

    [Theory]
    [InlineData("Quadrilateral", 8)]
    [InlineData("Hexahedron", 20)]
    [InlineData("Prism", 15)]
    [InlineData("Tetrahedron", 10)]
    public void A_quadratic_map_is_followed_and_inverted_from_its_edge_nodes_alone(string name, int count)
    {
        var element = LagrangeElement.Of(Enum.Parse<CellShape>(name), 2);
        static Point3 Bend(Point3 p) => p + 0.2 * new Point3(p.Y * p.Y + p.Z * p.X, p.X * p.X - p.Z * p.Z, p.Z * p.Y);
        var map = new CellMap([.. element.Nodes.Points.Select(Bend)]).Load(element.Cell.Shape, [.. Enumerable.Range(0, count)]);
        var rule = QuadratureRule.Of(element.Cell.Shape, 4);
        foreach (var (q, point) in rule.Points.Index())
        {
            Assert.Equal(0, (map.Position(rule, q) - Bend(point)).Length, 1e-14);
            Assert.Equal(0, (map.Nearest(Bend(point)).Reference - point).Length, 1e-13);
        }
    }

    private static double Power(Point3 point, int[] powers) =>
        powers.Select((power, axis) => Math.Pow(point[axis], power)).Aggregate((a, b) => a * b);

    /// <summary>Over a unit simplex of dimension d, ∫ Π x_i^a_i = Π a_i! / (Σ a_i + d)!.</summary>
    private static List<(int[] Powers, double Integral)> Monomials(ReferenceCell cell, int degree)
    {
        static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
        List<(int[] Powers, double Integral)> all = [([], 1)];
        foreach (int dimension in cell.Factors)
        {
            IEnumerable<int[]> own = [[]];
            for (int axis = 0; axis < dimension; axis++)
                own = own.SelectMany(
                    powers => Enumerable.Range(0, degree + 1 - powers.Sum()), (powers, next) => (int[])[.. powers, next]);
            all = [.. all.SelectMany(_ => own, (outer, powers) => ((int[])[.. outer.Powers, .. powers],
                powers.Aggregate(outer.Integral / Factorial(powers.Sum() + dimension), (product, a) => product * Factorial(a))))];
        }
        return all;
    }
}
