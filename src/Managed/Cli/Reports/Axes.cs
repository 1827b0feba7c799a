namespace RomPetsc.Cli.Reports;

/// <summary>Draws the frame that two scales span, with their ticks and titles.</summary>
internal static class Axes
{
    /// <summary>The room that ticks and title take below the frame.</summary>
    public const double Depth = 34;

    public static void Grid(Markup svg, Scale x, Scale y, bool rows)
    {
        var path = new Markup();
        foreach (var (value, _) in x.Ticks)
            path.Add($"M{x[value]} {y.Pixels.Start}V{y.Pixels.End}");
        foreach (var (value, _) in rows ? y.Ticks : [])
            path.Add($"M{x.Pixels.Start} {y[value]}H{x.Pixels.End}");
        new Pen("#e1e4e8", "none", null, 0.7).Stroke(svg, path);
    }

    /// <summary>Labels to the left of the frame stay to the right of <paramref name="edge"/>.</summary>
    public static void Draw(Markup svg, Scale x, Scale y, double edge = 0)
    {
        var ((left, right), (bottom, top)) = (x.Pixels, y.Pixels);
        var path = new Markup().Add($"M{left} {top}H{right}V{bottom}H{left}z");
        double free = edge;
        foreach (var (value, label) in x.Ticks)
        {
            path.Add($"M{x[value]} {bottom}v3.5");
            double half = Label.Width(label) / 2;
            if (x[value] - half < free || x[value] + half > right + 14)
                continue;
            Label.Write(svg, x[value], bottom + 14.5, label);
            free = x[value] + half + 3;
        }
        foreach (var (value, label) in y.Ticks)
        {
            path.Add($"M{left} {y[value]}h-3.5");
            Label.Write(svg, left - 6, y[value] + 3.5, Label.Fit(label, left - edge - 7), "end");
        }
        new Pen("#4a525c", "none", null, 0.8).Stroke(svg, path);
        Label.Write(svg, (left + right) / 2, bottom + 29, Label.Fit(x.Title, right - left + 24));
        Label.Upright(svg, edge + 10, (top + bottom) / 2, Label.Fit(y.Title, Math.Max(bottom - top + 16, 60)));
    }
}
