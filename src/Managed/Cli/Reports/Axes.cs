namespace RomPetsc.Cli.Reports;

/// <summary>Draws the frame that two scales span, with their ticks and titles.</summary>
internal static class Axes
{
    /// <summary>The room that ticks and title take below the frame.</summary>
    public const double Depth = 34;

    public static Pen Frame { get; } = new("#4a525c", "none", null, 0.8);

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
        Frame.Stroke(svg, new Markup().Add($"M{left} {top}H{right}V{bottom}H{left}z"));
        DrawUp(svg, y, left, edge);
        DrawAcross(svg, x, bottom);
    }

    /// <summary>Draws an upright scale's ticks and title, between an edge and the left side of a frame.</summary>
    public static void DrawUp(Markup svg, Scale y, double left, double edge)
    {
        var (bottom, top) = y.Pixels;
        var path = new Markup();
        foreach (var (value, label) in y.Ticks)
        {
            path.Add($"M{left} {y[value]}h-3.5");
            Label.Write(svg, left - 6, y[value] + 3.5, Label.Fit(label, left - edge - 7), "end");
        }
        Frame.Stroke(svg, path);
        Label.Upright(svg, edge + 10, (top + bottom) / 2, Label.Fit(y.Title, Math.Max(bottom - top + 16, 60)));
    }

    /// <summary>Draws a horizontal scale's ticks and title below some height, without the labels that would collide.</summary>
    public static void DrawAcross(Markup svg, Scale x, double top, bool amongOthers = false)
    {
        var (left, right) = x.Pixels;
        var path = new Markup();
        var (free, end) = amongOthers ? (left - 3, right + 3) : (0, right + 14);
        foreach (var (value, label) in x.Ticks)
        {
            path.Add($"M{x[value]} {top}v3.5");
            double half = Label.Width(label) / 2;
            if (x[value] - half < free || x[value] + half > end)
                continue;
            Label.Write(svg, x[value], top + 14.5, label);
            free = x[value] + half + 3;
        }
        Frame.Stroke(svg, path);
        Label.Write(svg, (left + right) / 2, top + 29, Label.Fit(x.Title, right - left + 24));
    }
}
