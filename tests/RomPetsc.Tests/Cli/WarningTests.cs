using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cli;
using RomPetsc.Cli.Reports;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cli;

public sealed class WarningTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly StringBuilder log = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_warning_reaches_the_log_the_summary_and_the_verdict_once()
    {
        var findings = new Findings();
        findings.Warn(new Origin("a.toml", 3), "Odd.");
        string[] expected = ["a.toml:3: Odd.", "It boils at <wall>.", "Late."];

        var (listed, page) = Publish(
            Verdict.Good,
            before: run =>
            {
                run.Warn(findings);
                run.Log.LogWarning("It boils at {Place}.", "<wall>");
                run.Log.LogWarning("It boils at {Place}.", "<wall>");
            },
            after: run => run.Log.LogWarning("Late."));

        Assert.Equal(string.Concat(expected.Select(warning => $"warning: {warning}\n")), log.ToString());
        Assert.Equal(expected, listed);
        Assert.Equal("caution", page.VerdictKind);
        Assert.All(expected, warning => Assert.Equal(2, page.Verdict.Split(warning).Length));
    }

    [Fact]
    public void A_run_without_warnings_has_an_empty_list_and_a_tick()
    {
        var (listed, page) = Publish(Verdict.Good, run => run.Log.LogInformation("A note."));

        Assert.Empty(listed);
        Assert.Equal("good", page.VerdictKind);
    }

    [Fact]
    public void A_bad_verdict_stays_bad_and_does_not_repeat_its_own_reason()
    {
        var (listed, page) = Publish(Verdict.Bad, run => run.Log.LogWarning("The reason."));

        Assert.Equal(["The reason."], listed);
        Assert.Equal("bad", page.VerdictKind);
        Assert.Equal(2, page.Verdict.Split("The reason.").Length);
    }

    private (string[] Listed, ParsedPage Page) Publish(Verdict kind, Action<Invocation> before, Action<Invocation> after = null)
    {
        var screen = new Screen(text => log.Append(text), isTerminal: false);
        var run = new Invocation(new Command("sample") { SharedOptions.Quiet }.Parse("--quiet"), [], screen, rank: 0, ranks: 1);
        var summary = new Summary(run);
        using (var folder = ResultFolder.Open(scratch.Folder))
        {
            before(run);
            Reporting.Write(run, summary, folder, () => () => new ReportPage("", "").Conclude(kind, "Done.", "The reason."));
            after?.Invoke(run);
            summary.Publish(folder);
        }
        JsonArray listed = JsonNode.Parse(File.ReadAllText(scratch["summary.json"]))["warnings"].AsArray();
        return ([.. listed.GetValues<string>()], new ParsedPage(File.ReadAllText(scratch[ReportPage.FileName])));
    }
}
