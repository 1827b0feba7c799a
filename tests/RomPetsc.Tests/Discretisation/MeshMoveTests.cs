using System.Globalization;
using System.Text.RegularExpressions;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Tests.Discretisation;

public sealed class MeshMoveTests
{
    [Theory]
    [InlineData(Cut.TrianglesAndQuadrilaterals)]
    [InlineData(Cut.TetrahedraAndPrisms)]
    public void Straight_cells_bend_probes_follow_and_each_rank_keeps_its_nodes(Cut cut)
    {
        var grid = new Grid(cut, 3) { Degree = 2 };
        string probe = grid.Dimension == 2 ? "[0.3, 0.6]" : "[0.3, 0.6, 0.2]";
        TestCase test = Moving("y = \"y * (1 + 4 * a * x)\"\nx = \"x + a * x^2\"", "value = 0", $"[probes]\nm = {probe}");
        Domain domain = test.Bind(grid.Build());

        Domain moved = domain.At([3]);

        // ∫ (1 + 12 x) (1 + 6 x) dx. The quadratic cells hold this map exactly.
        Assert.Equal(34, moved.Part().Volume(), 1e-10);
        Assert.Equal(0, (moved.Probes[0].Position - new Point3(0.57, 2.76, grid.Dimension == 3 ? 0.2 : 0)).Length, 1e-10);
        Assert.Equal(1, domain.Part().Volume(), 1e-12);
        Assert.All(test.OnRanks(grid.Build(), 3, each => (Own: each.Part(), Moved: each.Part().At([3]))), parts => Assert.Equal(
            parts.Own.Nodes(Field.Displacement).Canonical, parts.Moved.Nodes(Field.Displacement).Canonical));
    }

    [Theory]
    [InlineData("x + a * max(0, x - 0.5)", "folds these cells", -2, -1)]
    [InlineData("x + (a + 2) * max(0, x - 0.5) - max(0, x - 0.5)", "flattens these cells", -2, -2)]
    [InlineData("x * (1 - 1.0002 * exp(-(a - 0.377)^2))", "", 0.36, 0.395)]
    [InlineData("x * abs(a - 1.2345)", "flattens these cells", 1.234, 1.235)]
    [InlineData("x * sqrt(1.9 - a)", "gives no finite place", 1.9, 2)]
    public void A_fold_anywhere_in_the_range_is_found_and_its_value_named(string formula, string words, double low, double high)
    {
        string message = Moving($"x = \"{formula}\"", "value = 0, range = [-2, 2]").Refusal(new Grid(Cut.Triangles).Build());

        Assert.Contains(words, message);
        string value = Regex.Match(message, @"at a = (\S+), which the ranges allow").Groups[1].Value;
        Assert.InRange(double.Parse(value, CultureInfo.InvariantCulture), low, high);
    }

    [Fact]
    public void A_fold_that_takes_two_parameters_a_crossed_axis_and_bad_keys_are_refused()
    {
        var mesh = new Grid(Cut.TrianglesAndQuadrilaterals).Build();
        const string Range = "value = 0, range = [0, 1.5] }\nb = { value = 0, range = [-1, 1]";

        Assert.Contains("at a = 1.5 and b = 1,", Moving("x = \"x + a * y\"\ny = \"y + b * x\"", Range).Refusal(mesh));
        Assert.Contains(
            "across the axis at b = -1,", (Moving("x = \"x + b\"", Range) with { Axisymmetric = true }).Refusal(mesh));
        Assert.Contains("folds these cells: 1, 2", Moving("x = \"-x\"", Range).Refusal(mesh));
        Assert.Contains("'mesh.move.z' needs a 3D mesh", Moving("z = \"a\"", Range).Refusal(mesh));
        Assert.Contains("'t' cannot be used", Assert.Throws<InputException>(() => Moving("x = \"t\"", Range).Definition).Message);
        Domain domain = Moving("x = \"x * (1 + a)\"", Range).Bind(mesh);
        Assert.Contains("folds these cells at a = -3:", Assert.Throws<InputException>(() => domain.At([-3, 0])).Message);
    }

    [Fact]
    public void Other_formulas_are_tried_where_the_mesh_has_moved_to()
    {
        var mesh = new Grid(Cut.Triangles).Build();
        TestCase Heated(string source) =>
            Moving("x = \"x * a\"", "value = 2, range = [1, 3]") with { InMaterial = $"heat_source = \"{source}\"" };

        Assert.Equal(2, Heated("sqrt(a - x)").Bind(mesh).Part().Volume(), 1e-12);
        Assert.Contains("With a = 3: 'materials.all.heat_source' is not a finite", Heated("sqrt(2.5 - x)").Refusal(mesh));
    }

    [Fact]
    public void A_changed_move_changes_the_fingerprint() => Assert.Contains("mesh.move.x was", Assert.Single(
        CaseFingerprint.Differences(
            CaseFingerprint.Of(Moving("x = \"x * a\"", "value = 1").Definition),
            CaseFingerprint.Of(Moving("x = \"x + a\"", "value = 1").Definition))));

    [Theory]
    [InlineData("x * a", false, 3)]
    [InlineData("x + (a - 1) * max(0, x - 0.3)^2 / 2", true, 7)]
    public void A_few_geometries_give_the_weights_and_jacobians_of_any_other(string formula, bool axisymmetric, int most)
    {
        var test = Moving($"x = \"{formula}\"", "value = 1, range = [0.5, 2]") with { Axisymmetric = axisymmetric };
        Subdomain part = test.Whole(new Grid(Cut.TrianglesAndQuadrilaterals));

        Subdomain trained = GeometrySelection.For(part, tolerance: 5e-3);

        Assert.InRange(trained.Geometries.Count, 3, most);
        double[] weights = trained.Case.Mesh.Interpolation.Weights([0.777]);
        static IEnumerable<double> Numbers(Subdomain each) =>
            each.Blocks.SelectMany(block => block.Weights.SelectMany((weight, point) =>
                block.InverseJacobian(point).ToArray().Append(Math.Abs(weight))));
        double[][] known = [.. trained.Geometries.Select(each => Numbers(each).ToArray())];
        Assert.All(Numbers(part.At([0.777])).Index(), exact => Assert.Equal(
            exact.Item, weights.Zip(known, (weight, all) => weight * all[exact.Index]).Sum(),
                2e-4 * Math.Abs(exact.Item) + 1e-12));
    }

    [Fact]
    public void A_roller_that_turns_cannot_be_trained()
    {
        Subdomain part = Moving("x = \"x * (1 + a * y)\"", "value = 0, range = [0, 0.3]").Whole(new Grid(Cut.Triangles));

        var refusal = Assert.Throws<InputException>(() => GeometrySelection.For(part, 1e-3));

        Assert.Contains("turns the side of 'boundaries.boundary.normal_displacement'", refusal.Message);
    }

    private static TestCase Moving(string move, string parameter, string tables = "") =>
        new($"{TestCase.Rollers}[parameters]\na = {{ {parameter} }}\n[mesh.move]\n{move}\n{tables}");
}
