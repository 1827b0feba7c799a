using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reports;

[Trait("Category", "Petsc")]
public sealed class CommandReportTests : IDisposable
{
    private const string Probe = "<img src=x onerror=alert(1)>", Quantity = "</td><script>'&amp;", Material = "<b>clay</b><!--";

    private readonly Scratch scratch = new();
    private readonly string file;

    public CommandReportTests()
    {
        string Example(string name) => File.ReadAllText(Checkout.Example(name));
        scratch.Write("starter.msh", Example("starter.msh").Replace("\"clay\"", $"\"{Material}\""));
        file = scratch.Write("<i>&.toml", Example("starter.toml").Replace("steps = 40", "steps = 4")
            .Replace("\ntolerance =", "\n# tolerance =")
            .Replace("materials.clay", $"materials.\"{Material}\"").Replace("far = ", $"\"{Probe}\" = ")
            + $"[quantities.\"{Quantity}\"]\nfield = \"p\"\nprobe = \"{Probe}\"\n");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_solve_has_the_same_pictures_on_one_and_two_ranks()
    {
        ParsedPage alone = Report(new Tool(), 0, "solve", file), shared = Report(new Tool { Ranks = 2 }, 0, "solve", file);
        Assert.Equal("caution", alone.VerdictKind); // Four steps leave a large error in time.
        Assert.Contains(Quantity, alone.Texts("td"));
        Assert.Contains("Pore pressure (MPa)", alone.Texts("text"));
        Assert.Equal(alone.Texts("figcaption"), shared.Texts("figcaption"));

        // The quantity, and three fields that are whole, close and at the peak; each with its colour bar.
        Assert.Equal(20, alone.Pictures.Length);
        foreach (var (one, two) in alone.Pictures.Zip(shared.Pictures))
        {
            Assert.InRange(one.Distinct().Count(), 50, 256);
            Assert.Equal(one.Length, two.Length);
            Assert.InRange(one.Zip(two, (a, b) => Math.Abs(a - b)).Max(), 0, 1);
        }
    }

    [Fact]
    public void A_model_that_misses_its_tolerance_is_reported_as_such_by_every_command()
    {
        File.AppendAllText(file, "[training]\nmax_modes = 2\nmax_full_solves = 2\n");
        ParsedPage training = Report(new Tool { Ranks = 2 }, 3, "train", file);
        Assert.Equal("bad", training.VerdictKind);
        Assert.Contains("was not reached", training.Verdict, StringComparison.Ordinal);
        Assert.Superset(new HashSet<string> { "Convergence", "Sampled elements", "Basis" }, training.Texts("h2").ToHashSet());
        Assert.Contains((byte)RomPetsc.Cli.Reports.Pictures.SamplePicture.Ink.Dot, training.Pictures[0]);

        string model = scratch["train/model.rom"];
        Assert.Contains("above the tolerance", Report(new Tool(), 3, "validate", model, file, "--count", "2").Verdict,
            StringComparison.Ordinal);
        Assert.NotEqual("good", Report(new Tool(), 0, "predict", model, "--report").VerdictKind);
        new Tool().Run("predict", model, "--out", scratch["plain"]).Expect(0);
        Assert.False(File.Exists(scratch["plain/report.html"]));
    }

    /// <summary>Runs a command, and checks that its page is small and shows the case's names as they were written.</summary>
    private ParsedPage Report(Tool tool, int status, params string[] arguments)
    {
        string folder = scratch[arguments[0]];
        tool.Run([.. arguments, "--out", folder]).Expect(status);
        Assert.InRange(new FileInfo(Path.Combine(folder, "report.html")).Length, 1, 1_000_000);
        var page = ParsedPage.In(folder);
        Assert.EndsWith("<i>&.toml", page.Texts("h1").Single(), StringComparison.Ordinal);
        Assert.Contains(Probe, page.Texts("text"));
        Assert.Contains(page.Texts("td"), cell => cell.Contains(Material, StringComparison.Ordinal));
        return page;
    }
}
