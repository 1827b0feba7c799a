using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Manual;

public sealed class ManualTests
{
    private static readonly string Docs = Path.Combine(Checkout.Root, "docs");
    private static readonly string[] Pages =
        [.. Directory.GetFiles(Docs, "*.md", SearchOption.AllDirectories), .. Directory.GetFiles(Checkout.Root, "*.md")];

    [Fact]
    [Trait("Category", "Petsc")]
    public void The_tutorial_runs_and_finds_what_it_says()
    {
        using var scratch = new Scratch();
        string tutorial = File.ReadAllText(Path.Combine(Docs, "guide", "tutorial.md"));
        string script = string.Concat(Captures(tutorial, @"(?s)```sh\n(.*?)```"));
        string path = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        new Tool { Program = "bash", Folder = scratch.Folder, Environment = { ["PATH"] = path } }
            .Run("-eu", scratch.Write("tutorial.sh", script)).Expect(0);

        JsonNode fit = JsonNode.Parse(File.ReadAllText(scratch["fit/summary.json"]));
        foreach (var (name, truth) in new[] { ("E", 5e9), ("k", 2e-20), ("power", 220) })
            Assert.Equal(truth, (double)fit["parameters"][name], 3 * (double)fit["standard_errors"][name]);
        string[][] indices = [.. File.ReadLines(scratch["indices/indices.csv"]).Select(line => line.Split(','))];
        Assert.Equal("k", Strongest("highest_pressure"));
        Assert.Equal("power", Strongest("hottest_wall"));
        JsonNode design = JsonNode.Parse(File.ReadAllText(scratch["design/summary.json"]));
        Assert.Equal("highest_pressure<14e6", (string)design["binding"]);
        Assert.InRange((double)design["probability"], 0.95, 0.98);

        string Strongest(string quantity) => indices.Where(row => row[0] == quantity)
            .MaxBy(row => (double)JsonNode.Parse(row[Array.IndexOf(indices[0], "total")]))[1];
    }

    [Fact]
    public void Every_option_is_in_the_manual_and_every_command_has_an_example()
    {
        string manual = File.ReadAllText(Path.Combine(Docs, "reference", "commands.md"));
        string[] commands = Captures(new Tool().Run("--help").Expect(0).Output, @"(?m)^  ([a-z]+) <");
        Assert.Contains("calibrate", commands);
        foreach (string command in commands)
        {
            string help = new Tool().Run(command, "--help").Expect(0).Output;
            Assert.Contains($"Example:\n  rompetsc {command} ", help);
            Assert.All(Captures(help, @"(?m)^  (--[a-z-]+)"), option => Assert.Matches($"{option}(?![a-z-])", manual));
        }
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var links =
            Pages.SelectMany(page => Captures(File.ReadAllText(page), @"\]\((?!https:)([^) ]+)\)").Select(to => (page, to)));
        Assert.NotEmpty(links);
        Assert.All(links, link =>
        {
            string[] parts = link.to.Split('#');
            string target = parts[0].Length == 0 ? link.page : Path.Combine(Path.GetDirectoryName(link.page), parts[0]);
            Assert.True(Path.Exists(target));
            if (parts is [_, var anchor])
                Assert.Contains(anchor, Captures(File.ReadAllText(target), @"(?m)^#+ (.*)$").Select(Anchor));
        });
    }

    [Fact]
    public void The_readme_lists_every_page()
    {
        string readme = File.ReadAllText(Path.Combine(Checkout.Root, "README.md"));
        Assert.All(
            Directory.GetFiles(Docs, "*.md", SearchOption.AllDirectories),
            page => Assert.Contains($"]({Path.GetRelativePath(Checkout.Root, page)})", readme));
    }

    [Fact]
    public void Every_page_that_a_source_file_names_exists()
    {
        string[] folders = ["src", "native", "scripts", "examples", "benchmarks", "tests"];
        string[] kinds = [".cs", ".c", ".h", ".py", ".sh", ".sbatch", ".toml", ".yml", ".csproj", ".props"];
        var mentions =
            from file in folders
                .SelectMany(folder => Directory.GetFiles(Path.Combine(Checkout.Root, folder), "*", SearchOption.AllDirectories))
                .Concat(Directory.GetFiles(Checkout.Root))
            where kinds.Contains(Path.GetExtension(file))
            from page in Captures(File.ReadAllText(file), @"\b(docs/[\w/-]+\.md)")
            select (file, page);
        Assert.NotEmpty(mentions);
        Assert.All(mentions, mention => Assert.True(File.Exists(Path.Combine(Checkout.Root, mention.page))));
    }

    private static string Anchor(string heading) => Regex.Replace(heading.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');

    private static string[] Captures(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value)];
}
