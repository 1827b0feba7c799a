namespace RomPetsc.Cli.Reports;

/// <summary>Draws of several values: each against each below the diagonal, and each one's histogram on it.</summary>
internal sealed class PairPlot(IReadOnlyList<(Axis Axis, double[] Values)> columns) : IFigure
{
    private const double Width = 740, Left = 70, Gap = 8, LargestCell = 220;
    private const int MostPoints = 500, Bins = 20;

    public bool Wide => true;

    public Markup Draw()
    {
        double cell = Math.Min(LargestCell, (Width - Left - 12) / columns.Count), size = cell - Gap;
        var svg = new Markup();
        for (int row = 0; row < columns.Count; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double left = Left + column * cell, bottom = (row + 1) * cell;
                Scale x = ScaleOf(column, left, left + size), y = ScaleOf(row, bottom, bottom - size);
                Axes.Grid(svg, x, y, rows: column < row);
                if (column < row)
                    Scatter(svg, columns[column].Values.Zip(columns[row].Values, (across, up) => (x[across], y[up])));
                else
                    Histogram(svg, columns[row].Values.Select(value => (x[value] - left) / size), left, bottom, size);
                Axes.Frame.Stroke(svg, new Markup().Add($"M{left} {bottom}h{size}v{-size}h{-size}z"));
                if (column == 0 && row > 0)
                    Axes.DrawUp(svg, y, left, 0);
                if (row == columns.Count - 1)
                    Axes.DrawAcross(svg, x, bottom, amongOthers: true);
            }
        }
        return new Markup().Add(
            $"<svg viewBox='0 0 {Width} {columns.Count * cell + Axes.Depth}' role='img' aria-label='Pair plots'>{svg}</svg>");
    }

    private static void Scatter(Markup svg, IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] all = [.. points];
        int shown = Math.Min(MostPoints, all.Length);
        var path = new Markup();
        foreach (var (x, y) in Enumerable.Range(0, shown).Select(i => all[(long)i * all.Length / shown]))
            path.Add($"M{x - 0.8} {y - 0.8}h1.6v1.6h-1.6z");
        Pen.Number(0).Fill(svg, path, 0.7);
    }

    private static void Histogram(Markup svg, IEnumerable<double> fractions, double left, double bottom, double size)
    {
        var counts = fractions.CountBy(fraction => Math.Min((int)(fraction * Bins), Bins - 1)).ToList();
        double width = size / Bins, unit = 0.92 * size / counts.Max(bin => bin.Value);
        var path = new Markup();
        foreach (var (bin, count) in counts)
            path.Add($"M{left + bin * width} {bottom}v{-count * unit}h{width}V{bottom}z");
        Pen.Number(0).Fill(svg, path, 0.6);
    }

    private Scale ScaleOf(int index, double start, double end) =>
        new(columns[index].Axis, columns[index].Values, 3) { Pixels = (start, end) };
}
