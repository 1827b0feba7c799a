namespace RomPetsc.Cli.Reports;

/// <summary>How a series is drawn. Pens differ in dash and marker too, so that they stay apart in black and white.</summary>
internal sealed record Pen(string Colour, string Dash, string? Marker, double Width = 1.5)
{
    // After the palette of Okabe and Ito for colour-blind readers, without its yellow.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
    private static readonly string[] Dashes = ["none", "6 2.5", "1.5 2", "7 2 1.5 2"];
    private static readonly string[] Markers =
    [
        "m-2.7 0a2.7 2.7 0 1 0 5.4 0a2.7 2.7 0 1 0-5.4 0", "m-2.4-2.4h4.8v4.8h-4.8z", "m0-3.4l3.1 5.4h-6.2z",
        "m0-3.4l3.4 3.4-3.4 3.4-3.4-3.4z", "m0 3.4l3.1-5.4h-6.2z",
    ];

    /// <summary>For tolerances and other lines that are not data.</summary>
    public static Pen Guide { get; } = new("#444444", "4 3", null, 1);

    /// <summary>The first 140 pens all differ.</summary>
    public static Pen Number(int index) =>
        new(Colours[index % Colours.Length], Dashes[index % Dashes.Length], Markers[index % Markers.Length]);

    public void Stroke(Markup svg, Markup path) =>
        svg.Add($"<path d='{path}' fill='none' stroke='{Colour}' stroke-width='{Width}' "
            + $"stroke-dasharray='{Dash}' stroke-linejoin='round'/>");

    public void Fill(Markup svg, Markup path, double opacity) =>
        svg.Add($"<path d='{path}' fill='{Colour}' fill-opacity='{opacity}'/>");

    public void Mark(Markup svg, IEnumerable<(double X, double Y)> points)
    {
        if (Marker is null)
            return;
        svg.Add($"<path fill='#fff' fill-opacity='.6' stroke='{Colour}' stroke-width='1.2' d='");
        foreach (var (x, y) in points)
            svg.Add($"M{x} {y}{Marker}");
        svg.Add($"'/>");
    }
}
