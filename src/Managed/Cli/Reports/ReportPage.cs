using System.Text;
using RomPetsc.Output;

namespace RomPetsc.Cli.Reports;

internal enum Verdict
{
    Good,
    Caution,
    Bad,
}

/// <summary>A drawing that takes half the width of a page, or all of it.</summary>
internal interface IFigure
{
    bool Wide { get; }

    Markup Draw();
}

/// <summary>One self-contained page, with no script and nothing to fetch. Every string given to it is shown as text.</summary>
internal sealed class ReportPage(string title, string subtitle)
{
    public const string FileName = "report.html";
    private const int MostWarnings = 20;

    private readonly Markup body = new();
    private (Verdict Kind, string Headline, string[] Reasons)? conclusion;
    private IReadOnlyList<string> warnings = [];
    private string? heading;
    private int figures;

    /// <summary>Fills the box at the top.</summary>
    public ReportPage Conclude(Verdict kind, string headline, params IEnumerable<string> reasons)
    {
        conclusion = (kind, headline, [.. reasons]);
        return this;
    }

    /// <summary>Adds the run's warnings to the box at the top. With any, the verdict is at best a caution.</summary>
    public ReportPage Warn(IReadOnlyList<string> all)
    {
        warnings = all;
        return this;
    }

    /// <summary>Starts a section, whose heading is left out if nothing follows it.</summary>
    public ReportPage Section(string name)
    {
        heading = name;
        return this;
    }

    public ReportPage Paragraph(string text)
    {
        Body().Add($"<p>{text}</p>");
        return this;
    }

    /// <summary>A table, which is left out if it has no rows. With an empty header it is a list of names and values.</summary>
    public ReportPage Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        var cells = new Markup();
        bool any = false;
        foreach (IReadOnlyList<string> row in rows)
        {
            any = true;
            cells.Add($"<tr>");
            foreach (string cell in row)
                cells.Add($"<td class='{(cell.Length > 18 ? "long" : "")}'>{cell}</td>");
            cells.Add($"</tr>");
        }
        if (!any)
            return this;
        Body().Add($"<table class='{(header.Count == 0 ? "facts" : "data")}'><thead><tr>");
        foreach (string name in header)
            body.Add($"<th class='{(name.Split(' ').Any(word => word.Length > 18) ? "long" : "")}'>{name}</th>");
        body.Add($"</tr></thead><tbody>{cells}</tbody></table>");
        return this;
    }

    /// <summary>Adds a numbered figure. Two that are not wide stand side by side.</summary>
    public ReportPage Figure(IFigure figure, string caption)
    {
        Body().Add($"<figure class='{(figure.Wide ? "wide" : "half")}'>{figure.Draw()}");
        body.Add($"<figcaption><b>Figure {++figures}.</b> {caption}</figcaption></figure>");
        return this;
    }

    public void Write(string path) => AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(ToString())));

    public override string ToString() => new Markup().Add($$"""
        <!DOCTYPE html>
        <html lang='en'><head><meta charset='utf-8'/>
        <meta http-equiv='Content-Security-Policy' content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"/>
        <meta name='viewport' content='width=device-width, initial-scale=1'/>
        <title>{{title}}</title>
        <style>
        body { font: 14px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 920px; margin: 2em auto;
          padding: 0 1em; overflow-wrap: anywhere }
        h1 { font-size: 1.7em; margin: 0 }
        h2 { font-size: 1.2em; margin: 1.5em 0 .6em; border-bottom: 1px solid #b8bec6; break-after: avoid }
        .subtitle, figcaption, .facts td:first-child { color: #4a525c }
        .subtitle { margin: .1em 0 1em }
        .verdict { display: flex; gap: .9em; padding: .8em 1em; border-radius: 4px; break-inside: avoid }
        .verdict strong { font-size: 1.15em }
        .verdict p { margin: .25em 0 0 }
        .sign { font-size: 1.9em; font-weight: bold; line-height: 1 }
        .good { border: 2px solid #1a7f4b; background: #eef8f2 }
        .caution { border: 3px dashed #a86500; background: #fff7e6 }
        .bad { border: 6px double #b3261e; background: #fdf0ef }
        table { border-collapse: collapse; margin: .6em 0; font-variant-numeric: tabular-nums }
        th, td { text-align: left; vertical-align: top; padding: .18em 1.1em .18em 0; overflow-wrap: normal }
        td { white-space: nowrap }
        .long { white-space: normal; overflow-wrap: anywhere }
        th { border-bottom: 1.5px solid #1b1f24; vertical-align: bottom }
        .data td { border-bottom: 1px solid #e1e4e8 }
        .facts td:first-child { min-width: 10em }
        tr { break-inside: avoid }
        figure { display: inline-block; vertical-align: top; box-sizing: border-box; margin: .5em 0; break-inside: avoid }
        .half { width: 49.5%; padding-right: 1% }
        .wide { width: 100% }
        figcaption { font-size: .88em }
        svg { display: block; width: 100%; height: auto; font-size: 10.5px; fill: #1b1f24 }
        @media screen and (max-width: 640px) { .half { width: 100% } }
        @page { size: A4; margin: 15mm }
        @media print { body { font-size: 9.5pt; max-width: none; margin: 0; padding: 0 } }
        </style></head>
        <body><h1>{{title}}</h1><p class='subtitle'>{{subtitle}}</p>
        {{VerdictBox()}}{{body}}</body></html>
        """).ToString();

    /// <summary>A sign and the border tell the kind apart without colour.</summary>
    private Markup VerdictBox()
    {
        var box = new Markup();
        if (conclusion is null && warnings.Count == 0)
            return box;
        var (kind, headline, reasons) = conclusion ?? (Verdict.Good, "", []);
        if (kind == Verdict.Good && warnings.Count > 0)
            (kind, headline) = (Verdict.Caution, $"{headline} But see the warning{(warnings.Count > 1 ? "s" : "")}.");
        var (style, sign) = kind switch { Verdict.Good => ("good", "✓"), Verdict.Caution => ("caution", "!"), _ => ("bad", "✗") };
        box.Add($"<div class='verdict {style}'><span class='sign'>{sign}</span><div><strong>{headline}</strong>");
        string[] unsaid = [.. warnings.Except([headline, .. reasons])];
        foreach (string warning in unsaid.Take(MostWarnings))
            box.Add($"<p><b>Warning:</b> {warning}</p>");
        if (unsaid.Length > MostWarnings)
            box.Add($"<p>There are {unsaid.Length - MostWarnings} more warnings in summary.json.</p>");
        foreach (string reason in reasons)
            box.Add($"<p>{reason}</p>");
        return box.Add($"</div></div>");
    }

    private Markup Body()
    {
        if (heading is not null)
            body.Add($"<h2>{heading}</h2>");
        heading = null;
        return body;
    }
}
