using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using RomPetsc.Cli;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cli;

public class InvocationTests
{
    private static readonly Command Sample = new("sample")
    {
        SharedOptions.Out, SharedOptions.Set, SharedOptions.Threads, SharedOptions.Quiet,
        SharedOptions.NumberBetween("--tolerance", "", 0, 1),
    };

    private readonly StringBuilder log = new();

    [Theory]
    [InlineData("--out r --threads 0", "--threads takes a whole number from 1")]
    [InlineData("--out r --threads 1.5", "--threads takes a whole number from 1")]
    [InlineData("--out r --tolerance 0,001", "--tolerance takes a number above 0 and below 1, not '0,001'")]
    [InlineData("--out r --tolerance NaN", "not 'NaN'")]
    [InlineData("--out r --threads", "--threads")]
    [InlineData("--out --quiet", "--out")]
    [InlineData("--set a=1", "--out")]
    public void A_bad_option_is_named(string words, string expected) =>
        Assert.Contains(Sample.Parse(words).Errors, error => error.Message.Contains(expected));

    [Fact]
    public void Publishing_writes_the_summary_and_keeps_an_input_that_is_in_the_way()
    {
        using var scratch = new Scratch();
        Invocation run = Start("--out r --set a=1 --set b=2 --threads 1", rank: 0);
        var summary = new Summary(run) { ["dofs"] = 12 };
        summary.Input("samples", scratch.Write("samples.csv", "mine"), "abc");
        summary.Timing("read", 0.5);

        using (var folder = ResultFolder.Open(scratch.Folder))
        {
            File.WriteAllText(folder["samples.csv"], "new");
            summary.Publish(folder);
        }

        JsonNode json = JsonNode.Parse(File.ReadAllText(scratch["summary.json"]));
        Assert.Equal(
            (12, "abc", 0.5), ((int)json["dofs"], (string)json["hashes"]["samples"], (double)json["timings"]["read_seconds"]));
        Assert.Equal(["a=1", "b=2"], run.Get(SharedOptions.Set));
        Assert.Equal(1, run.Threads);
        Assert.Contains("samples.kept-1.csv", log.ToString());
    }

    [Theory]
    [InlineData("--out r", 0, "warning: a.toml:3: Odd.\nWork\n")]
    [InlineData("--out r --quiet", 0, "warning: a.toml:3: Odd.\n")]
    [InlineData("--out r", 1, "")]
    public void Only_rank_0_is_heard_and_warns_once(string words, int rank, string expected)
    {
        Invocation run = Start(words, rank);
        var findings = new Findings();
        findings.Warn(new Origin("a.toml", 3), "Odd.");

        run.Report(findings);
        run.Report(findings);
        using var task = run.Progress.Begin("Work", 0);

        Assert.Equal(expected, log.ToString());
    }

    private Invocation Start(string words, int rank) =>
        new(Sample.Parse(words), [], new Screen(text => log.Append(text), isTerminal: false), rank, ranks: 2);
}
