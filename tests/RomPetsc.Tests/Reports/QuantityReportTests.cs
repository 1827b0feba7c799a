using System.Security.Cryptography;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Reports;

[Trait("Category", "Petsc")]
public sealed class QuantityReportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void A_3D_page_slices_the_peak_three_ways_draws_no_round_off_and_names_its_sources()
    {
        // T is highest in the corner (1, 1, 1) at t = 2 s. Nothing moves, and no water flows.
        string mesh = Gmsh.Mesh(scratch, Geometries.Cube(2), "-3", "cube");
        string path = scratch.Write("case.toml", new Problem(mesh, new Rock(), """
            xmin = { pressure = 0, displacement_x = 0, displacement_y = 0, displacement_z = 0 }
            all = { temperature = "300 + (x + 2 * y + 4 * z) * t * (4 - t)" }
            [lines."<b>"]
            from = [0, 0, 0]
            to = [1, 1, 1]
            [quantities.hottest]
            field = "T"
            group = "all"
            """)
        { Dimension = 3, Time = "times = [1, 2, 3]" }.Text);

        new Tool().Run("solve", path, "--out", scratch["out"], "--fields", "0").Expect(0);

        var page = ParsedPage.In(scratch["out"]);
        string[] captions = page.Texts("figcaption"), cells = page.Texts("td");
        Assert.Contains("The field behind hottest at 2 s, when it peaks. The mark is at (1, 1, 1) m.", captions[0]);
        Assert.Superset(new HashSet<string> { "x = 1 m", "y = 1 m", "z = 1 m" }, page.Texts("text").ToHashSet());

        // The slices share a colour bar from 304 K to 328 K. That across x shows 304 + 8 y + 16 z.
        byte[] acrossX = page.Pictures[0];
        int side = (int)Math.Sqrt(acrossX.Length);
        Assert.Equal(1 + 128 * 12 / 24.0, acrossX[side / 2 * side + side / 2], 1.5);
        Assert.Equal(1 + 128 * 8 / 24.0, acrossX[^1], 1.5);
        Assert.Contains(captions, caption => caption.EndsWith("Temperature along '<b>'.", StringComparison.Ordinal));
        Assert.DoesNotContain(page.Texts("text"), text => text.StartsWith("Displacement") || text.StartsWith("Pore pressure"));
        Assert.Contains(page.Texts("p"), text => text.Contains("Displacement ux is 0 m"));
        Assert.Contains("The highest value of the temperature at any node of 'all', in the whole run.", cells);
        Assert.Contains("Not measured, and not counted. Add --mesh-error.", cells);
        Assert.All([path, mesh],
            file => Assert.Contains($"SHA-256 {Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file)))}", cells));
        Assert.Matches(@"^RomPetsc \d+\.\d+\.\d+, 20\d\d-\d\d-\d\d \d\d:\d\d UTC$", page.Texts("p")[0]);
    }

    [Fact]
    public void An_earlier_peak_is_drawn_as_a_run_that_ends_there_draws_it()
    {
        (string, string) tables = ("[quantities.hottest]", """
            [quantities]
            crept = { field = "creep_strain", group = "salt", until = 4e5 }
            moved = { field = "uy", group = "salt", from = 4e5, until = 4e5 }
            [quantities.hottest]
            """);
        new Tool { Ranks = 2 }.Run("solve", Strip.Changed(scratch, tables), "--out", scratch["long"], "--fields", "0").Expect(0);
        string shorter = Strip.Changed(scratch, tables, ("end = 1.2e6", "end = 4e5"), ("steps = 12", "steps = 4"));
        new Tool().Run("solve", shorter, "--out", scratch["short"], "--fields", "0").Expect(0);

        var (whole, cut) = (ParsedPage.In(scratch["long"]), ParsedPage.In(scratch["short"]));
        foreach (string words in (string[])["behind crept", "behind moved"])
        {
            Assert.InRange(whole.Picture(words).Distinct().Count(), 50, 256);
            Assert.InRange(whole.Picture(words).Zip(cut.Picture(words), (a, b) => Math.Abs(a - b)).Max(), 0, 1);
        }
    }
}
