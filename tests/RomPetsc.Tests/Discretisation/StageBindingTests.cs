using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Tests.Discretisation;

/// <summary>Stages on the unit square, whose left half is always there.</summary>
public sealed class StageBindingTests
{
    private const string Rollers = TestCase.Rollers;

    private static readonly Grid Square = new(Cut.Triangles);

    [Theory]
    [InlineData("until = 4", "from = 3", Rollers, "two materials from t = 3 s until t = 4 s, 'dug' and 'fill'")]
    [InlineData("until = 4", "from = 6", Rollers + "[boundaries.xmax]\nheat_flux = 5",
        "'xmax' is not there from t = 4 s until t = 6 s")]
    [InlineData("until = 0", "from = 6", Rollers + "[boundaries.xmax]\npressure = 0\nfrom = 1\nuntil = 2", "'xmax' is not there")]
    [InlineData("until = 4", "from = 6", "[boundaries.xmax]\ndisplacement_x = 0\ndisplacement_y = 0",
        "floating from t = 4 s until t = 6 s, in 'left'")]
    [InlineData("until = 4", "from = 6", Rollers + "until = 8", "floating from t = 8 s")]
    [InlineData("until = 4", "from = 6", Rollers + "pressure = 0\n[boundaries.xmin]\npressure = 1e5\nfrom = 5", "contradicts")]
    public void Contradictions_are_named_with_their_time(string dug, string fill, string tables, string message) =>
        Assert.Contains(message, Staged(dug, fill, tables).Refusal(Square.Build()));

    [Theory]
    [InlineData("support = 0.5", "from = 6", "materials.dug.support needs 'until'")]
    [InlineData("until = 4\nsupport = \"x\"", "from = 6", "cannot depend on the place")]
    [InlineData("until = 4\nsupport = \"3 - t / 5\"", "from = 6", "support is 1.8 at t = 6")]
    [InlineData("until = 4", "from = 6\ninitial = { temperature = -3 }", "materials.fill.initial.temperature is -3 K")]
    [InlineData("until = 4", "from = 6\ninitial = { strain = 0 }", "'strain' is not a key")]
    [InlineData("until = 4", "from = 6\nuntil = 5", "later than from")]
    public void Keys_that_make_no_sense_are_refused(string dug, string fill, string message)
    {
        using var scratch = new Support.Scratch();
        string path = scratch.Write("case.toml", Staged(dug, fill, Rollers).Text);
        Assert.Contains(message, Assert.Throws<InputException>(() => CaseReader.Read(path, new())).Message);
    }

    [Fact]
    public void A_wall_inside_the_mesh_is_pressed_from_the_side_that_goes()
    {
        foreach (int way in (int[])[1, -1])
        {
            Point3[] path = [.. Enumerable.Range(-2, 5).Select(k => new Point3(0.5, 0.5 + way * k / 4.0, 0))];
            TestCase test = Staged("until = 4", "from = 6", Rollers + "[boundaries.wall]\nnormal_traction = -1e6\nfrom = 0");
            Subdomain part = test.Bind(Grid.WithGroup(Square.Build(), "wall", 9, path)).Part();

            foreach (double time in (double[])[1, 5, 7])
                Assert.Equal(-1e6, part.Vectors(part.Sum(Field.Displacement, LoadRole.Natural, time)).Sum(at => at.X), 1e-6);
            Assert.Empty(test.Findings.Warnings);
        }
    }

    [Fact]
    public void A_source_acts_only_while_a_material_is_there()
    {
        TestCase test = Staged("until = 4", "from = 6", Rollers + "[sources.heater]\nposition = [0.55, 0.3]\nheat = 7");
        Subdomain part = test.Whole(Square);

        double PowerAt(double time) => Math.Round(part.Sum(Field.Temperature, LoadRole.Natural, time).Sum(), 9);
        Assert.Equal((7, 0, 7), (PowerAt(4), PowerAt(5), PowerAt(7)));
        Assert.Contains("no effect from t = 4 s until t = 6 s", Assert.Single(test.Findings.Warnings).Cause);
    }

    [Fact]
    public void A_probe_on_the_wall_reads_the_rock_and_a_quantity_may_name_a_material()
    {
        Subdomain part = Staged("until = 4", "from = 6", Rollers + """
            [probes]
            wall = [0.5, 0.4]
            chosen = { position = [0.5, 0.4], material = "fill" }
            [quantities]
            hottest = { field = "T", group = "fill" }
            """).Whole(Square);

        int[] MaterialsOf(int? probe) =>
            [.. part.OutputPoints.Where(at => at.Probe == probe).Select(at => at.Material).Distinct()];
        Assert.Equal([[0], [1, 2], [2]], (int[][])[MaterialsOf(0), MaterialsOf(1), MaterialsOf(null)]);
    }

    [Fact]
    public void A_change_to_any_key_of_the_stages_changes_the_fingerprint()
    {
        (string, string)[] variants =
        [
            ("until = 4", "from = 6"), ("until = 3", "from = 6"), ("until = 4", "from = 7"),
            ("until = 4\nsupport = 0.5", "from = 6"),
            ("until = 4", "from = 6\ninitial.pressure = 1e5"), ("until = 4", "from = 6\ninitial.temperature = 290"),
        ];
        Assert.Distinct(variants.Select(
            each => string.Join(';', CaseFingerprint.Of(Staged(each.Item1, each.Item2, Rollers).Definition))));
    }

    private static TestCase Staged(string dug, string fill, string tables) => new(tables)
    {
        Materials = ["left", "dug", "fill"],
        InSome = new() { ["dug"] = $"groups = [\"right\"]\n{dug}", ["fill"] = $"groups = [\"right\"]\n{fill}" },
    };
}
