namespace RomPetsc.Cli.Reports;

/// <summary>One set of data in a chart. A value that an axis cannot show leaves a gap.</summary>
internal abstract record Series(string Name, Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y)
{
    public abstract void Draw(Markup svg, Scale x, Scale y);

    /// <summary>Draws the sample in the legend, 22 wide, from a point at its left.</summary>
    public virtual void DrawKey(Markup svg, double x, double y) =>
        Pen.Fill(svg, new Markup().Add($"M{x} {y - 4}h22v8h-22z"), Opacity);

    protected virtual double Opacity => 0.8;

    /// <summary>The stretches of consecutive indices below a count that can be shown.</summary>
    protected static IEnumerable<int[]> Stretches(int count, Func<int, bool> shown)
    {
        for (int start = 0, end = 0; end <= count; end++)
        {
            if (end < count && shown(end))
                continue;
            if (end > start)
                yield return [.. Enumerable.Range(start, end - start)];
            start = end + 1;
        }
    }

    /// <summary>Adds a polyline. Of the points within one column of pixels it keeps the ends and the extremes.</summary>
    protected static void Trace(Markup path, (double X, double Y)[] points)
    {
        for (int first = 0, end; first < points.Length; first = end)
        {
            int lowest = first, highest = first;
            for (end = first; end < points.Length && Math.Abs(points[end].X - points[first].X) < 1; end++)
                (lowest, highest) =
                    (points[end].Y < points[lowest].Y ? end : lowest, points[end].Y > points[highest].Y ? end : highest);
            for (int i = first; i < end; i++)
            {
                if (i == first || i == lowest || i == highest || i == end - 1)
                    path.Add($"{(i == 0 ? "M" : " ")}{points[i].X} {points[i].Y}");
            }
        }
    }
}

/// <summary>A line, markers, or both. The markers of a long line are few, and <paramref name="Phase"/> staggers them.</summary>
internal sealed record Curve(string Name, Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y, bool Joined, int Phase)
    : Series(Name, Pen, X, Y)
{
    public override void Draw(Markup svg, Scale x, Scale y)
    {
        var path = new Markup();
        var marked = new HashSet<(double, double)>();
        double spacing = !Joined || X.Count <= 16 ? 0 : Pen.Width > 0 ? 55 : 18;
        double next = x.Pixels.Start + spacing * (Phase % 5) / 5;
        foreach (int[] stretch in Stretches(X.Count, i => x.Shows(X[i]) && y.Shows(Y[i])))
        {
            (double X, double Y)[] points = [.. stretch.Select(i => (x[X[i]], y[Y[i]]))];
            if (Joined)
                Trace(path, points);
            foreach (var point in points.Where(point => spacing == 0 || points.Length == 1 || point.X >= next))
            {
                // Markers that all but coincide are drawn once, which bounds the size of a cloud of points.
                marked.Add(X.Count > 2000 && !Joined ? (3 * Math.Round(point.X / 3), 3 * Math.Round(point.Y / 3)) : point);
                next = point.X + spacing;
            }
        }
        if (Joined)
            Pen.Stroke(svg, path);
        Pen.Mark(svg, marked);
    }

    public override void DrawKey(Markup svg, double x, double y)
    {
        if (Joined)
            Pen.Stroke(svg, new Markup().Add($"M{x} {y}h22"));
        Pen.Mark(svg, [(x + 11, y)]);
    }
}

/// <summary>The area between two curves; Y holds the lower one and then the upper one.</summary>
internal sealed record Ribbon(string Name, Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y) : Series(Name, Pen, X, Y)
{
    protected override double Opacity => 0.2;

    public override void Draw(Markup svg, Scale x, Scale y)
    {
        var path = new Markup();
        int count = X.Count;
        foreach (int[] stretch in Stretches(count, i => x.Shows(X[i]) && double.IsFinite(Y[i]) && y.Shows(Y[count + i])))
            Trace(
                path, [.. stretch.Select(i => (x[X[i]], y[Y[i]])), .. stretch.Reverse().Select(i => (x[X[i]], y[Y[count + i]]))]);
        Pen.Fill(svg, path, Opacity);
    }
}

/// <summary>Rectangles: X and Y hold two opposite corners of each in turn.</summary>
internal sealed record Boxes(string Name, Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y, double Shade = 0.8)
    : Series(Name, Pen, X, Y)
{
    protected override double Opacity => Shade;

    public override void Draw(Markup svg, Scale x, Scale y)
    {
        var path = new Markup();
        for (int i = 0; i < X.Count; i += 2)
        {
            if (double.IsFinite(X[i] + X[i + 1] + Y[i] + Y[i + 1]))
                path.Add($"M{x[X[i]]} {y[Y[i]]}H{x[X[i + 1]]}V{y[Y[i + 1]]}H{x[X[i]]}z");
        }
        svg.Add($"<path d='{path}' fill='{Pen.Colour}' fill-opacity='{Shade}' stroke='#fff' stroke-width='.5'/>");
    }
}

/// <summary>Error bars: X and Y hold the two ends of each in turn.</summary>
internal sealed record Whiskers(Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y) : Series("", Pen, X, Y)
{
    public override void Draw(Markup svg, Scale x, Scale y)
    {
        var path = new Markup();
        for (int i = 0; i < X.Count; i += 2)
        {
            if (!double.IsFinite(X[i] + X[i + 1] + Y[i] + Y[i + 1]))
                continue;
            string cap = Y[i] == Y[i + 1] ? "m0-2.5v5m0-2.5" : "m-2.5 0h5m-2.5 0";
            path.Add($"M{x[X[i]]} {y[Y[i]]}{cap}L{x[X[i + 1]]} {y[Y[i + 1]]}{cap}");
        }
        (Pen with { Dash = "none", Width = 1 }).Stroke(svg, path);
    }
}

/// <summary>A line across the whole chart, at the one value that X or Y holds.</summary>
internal sealed record Rule(string Name, Pen Pen, IReadOnlyList<double> X, IReadOnlyList<double> Y) : Series(Name, Pen, X, Y)
{
    public override void Draw(Markup svg, Scale x, Scale y)
    {
        if (X is [var across] && x.Shows(across))
            Pen.Stroke(svg, new Markup().Add($"M{x[across]} {y.Pixels.Start}V{y.Pixels.End}"));
        if (Y is [var level] && y.Shows(level))
            Pen.Stroke(svg, new Markup().Add($"M{x.Pixels.Start} {y[level]}H{x.Pixels.End}"));
    }

    public override void DrawKey(Markup svg, double x, double y) => Pen.Stroke(svg, new Markup().Add($"M{x} {y}h22"));
}
