namespace RomPetsc.Cli.Reports;

/// <summary>
/// A plot in SVG. Series are drawn in the order given, and those with a name appear in a legend below the axes.
/// A series without a pen of its own gets the next one.
/// </summary>
internal sealed class Chart(Axis across, Axis up) : IFigure
{
    private const int MostKeys = 24;
    private readonly List<Series> series = [];
    private int pens;

    public bool Wide { get; init; }

    public Chart Line(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, Pen? pen = null) =>
        Add(new Curve(name, pen ?? NextPen(), x, y, Joined: true, series.Count));

    public Chart Points(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, Pen? pen = null) =>
        Add(new Curve(name, pen ?? NextPen(), x, y, Joined: false, 0));

    /// <summary>A shaded band, by default in the colour of the next line. Bands within bands come out darker.</summary>
    public Chart Band(
        string name, IReadOnlyList<double> x, IReadOnlyList<double> low, IReadOnlyList<double> high, Pen? pen = null) =>
        Add(new Ribbon(name, pen ?? Pen.Number(pens), x, [.. low, .. high]));

    /// <summary>Horizontal bars, one of each group for every name of the upright axis (<see cref="Axis.Categories"/>).</summary>
    public Chart Bars(params IReadOnlyList<BarGroup> groups)
    {
        double half = 0.38 / groups.Count;
        foreach (var (index, group) in groups.Index())
        {
            double[] middles = [.. group.Values.Select((_, row) => row + half * (2 * index + 1 - groups.Count))];
            double[] sides = Pairs(middles.Select(middle => middle - half), middles.Select(middle => middle + half));
            Add(new Boxes(
                group.Name, NextPen(), Pairs(new double[middles.Length], group.Values), sides, index % 2 == 0 ? 0.9 : 0.4));
            if (group is { Low: { } low, High: { } high })
                Add(new Whiskers(Pen.Guide, Pairs(low, high), Pairs(middles, middles)));
        }
        return this;
    }

    /// <summary>Counts the finite values in bins that are equally wide on the horizontal axis.</summary>
    public Chart Histogram(string name, IEnumerable<double> values, Pen? pen = null)
    {
        double[] places = [.. values.Select(value => across.Log ? Math.Log10(value) : value).Where(double.IsFinite)];
        if (places.Length == 0)
            return this;
        double least = places.Min(), range = places.Max() - least;
        int bins = (int)Math.Clamp(2 * Math.Cbrt(places.Length), 1, 50);
        if (range <= 1e-9 * Math.Abs(least))
        {
            range = least == 0 ? 1 : 0.01 * Math.Abs(least);
            (least, bins) = (least - range / 2, 1);
        }
        double[] counts = new double[bins];
        foreach (double place in places)
            counts[Math.Min((int)((place - least) / range * bins), bins - 1)]++;
        double[] edges = [.. Enumerable.Range(0, bins + 1).Select(i => least + range * i / bins)];
        edges = across.Log ? Array.ConvertAll(edges, double.Exp10) : edges;
        return Add(new Boxes(name, pen ?? NextPen(), Pairs(edges, edges[1..]), Pairs(new double[bins], counts), 0.6));
    }

    public Chart HorizontalLine(string name, double y, Pen? pen = null) => Add(new Rule(name, pen ?? Pen.Guide, [], [y]));

    public Chart VerticalLine(string name, double x, Pen? pen = null) => Add(new Rule(name, pen ?? Pen.Guide, [x], []));

    public Markup Draw()
    {
        double width = Wide ? 740 : 362, bottom = up.Names is { } names ? 16 + 26 * Math.Max(names.Count, 2) : 190;
        var x = new Scale(across, series.SelectMany(one => one.X), Wide ? 9 : 5);
        var y = new Scale(up, series.SelectMany(one => one.Y), 5);
        double labels = y.Ticks.Select(tick => Label.Width(tick.Label)).Append(24).Max();
        x.Pixels = (Math.Min(labels, 0.35 * width) + (y.Title.Length > 0 ? 22 : 8), width - 12);
        y.Pixels = (bottom, 8);

        var svg = new Markup();
        Axes.Grid(svg, x, y, rows: up.Names is null);
        foreach (Series one in series)
            one.Draw(svg, x, y);
        Axes.Draw(svg, x, y);
        if (x.IsEmpty || y.IsEmpty)
            Label.Overlay(svg, (x.Pixels.Start + x.Pixels.End) / 2, bottom / 2, "No values to show", "middle");
        double height = DrawLegend(svg, bottom + Axes.Depth, width);
        return new Markup()
            .Add($"<svg viewBox='0 0 {width} {height}' role='img' aria-label='{y.Title} against {x.Title}'>{svg}</svg>");
    }

    /// <summary>Gives the height at which the legend ends.</summary>
    private double DrawLegend(Markup svg, double top, double width)
    {
        const double Indent = 16, Row = 14;
        Series[] named = [.. series.Where(one => one.Name.Length > 0)];
        double x = double.PositiveInfinity, y = top;
        foreach (var (index, one) in named.Take(MostKeys + 1).Index())
        {
            bool rest = index == MostKeys && named.Length > MostKeys + 1;
            string name = rest ? $"and {named.Length - MostKeys} more" : Label.Fit(one.Name, 300);
            if (x + 26 + Label.Width(name) > width)
                (x, y) = (Indent, y + Row);
            if (!rest)
                one.DrawKey(svg, x, y - 7);
            Label.Write(svg, x + 26, y - 3.5, name, "start");
            x += 36 + Label.Width(name);
        }
        return y + 2;
    }

    private Pen NextPen() => Pen.Number(pens++);

    private Chart Add(Series one)
    {
        series.Add(one);
        return this;
    }

    private static double[] Pairs(IEnumerable<double> first, IEnumerable<double> second) =>
        [.. first.Zip(second).SelectMany(pair => new[] { pair.First, pair.Second })];
}

/// <summary>One bar for each category, with the ends of its error bar if it has one.</summary>
internal sealed record BarGroup(
    string Name, IReadOnlyList<double> Values, IReadOnlyList<double>? Low = null, IReadOnlyList<double>? High = null);
