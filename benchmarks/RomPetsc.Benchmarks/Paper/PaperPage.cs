using RomPetsc.Cli.Reports;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>The report of the experiments. Its tables are also printed, as Markdown.</summary>
internal sealed class PaperPage(TextWriter output)
{
    public ReportPage Report { get; } =
        new("The paper's numerical section, redone", "After A. Iollo, G. Sambataro and T. Taddei (2021)");

    public void Table(IReadOnlyList<string> header, IReadOnlyList<IReadOnlyList<string>> rows)
    {
        Report.Table(header, rows);
        output.WriteLine($"\n| {string.Join(" | ", header)} |\n|{string.Concat(header.Select(_ => "---|"))}");
        foreach (IReadOnlyList<string> row in rows)
            output.WriteLine($"| {string.Join(" | ", row)} |");
    }
}
