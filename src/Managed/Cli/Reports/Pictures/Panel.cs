using RomPetsc.Discretisation;
using RomPetsc.Numerics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>A view of the mesh in a drawing: a bitmap between axes in metres, with marks on it.</summary>
internal sealed class Panel
{
    private readonly Markup svg;
    private readonly Subdomain part;
    private readonly View view;
    private readonly Scale x, y;

    /// <summary>Draws the panel, centred in a column of the drawing.</summary>
    public Panel(
        Markup svg, Subdomain part, View view, byte[] png, (double Left, double Width) column, double top,
        double mostHeight = double.MaxValue)
    {
        (this.svg, this.part, this.view) = (svg, part, view);
        double gutter = 22 + Along(view.Up, column.Width).Ticks.Select(tick => Label.Width(tick.Label)).Append(18).Max();
        var (width, height) = view.Fit(Math.Min(column.Width - gutter - 12, mostHeight / Math.Min(1, view.Aspect)));
        double left = column.Left + gutter + (column.Width - gutter - 12 - width) / 2;
        (x, y) = (Along(view.Across, width), Along(view.Up, height));
        (x.Pixels, y.Pixels) = ((left, left + width), (top + height, top));
        Image(svg, png, left, top, width, height);
        Axes.Draw(svg, x, y, left - gutter);
        Bottom = top + height + Axes.Depth;
    }

    public double Bottom { get; }

    public double Middle => (x.Pixels.Start + x.Pixels.End) / 2;

    public static string AxisName(Subdomain part, int axis) =>
        (part.Geometry == Geometry.Axisymmetric ? "rz" : "xyz")[axis].ToString();

    /// <summary>What a caption must add for a view to be understood.</summary>
    public static string Remarks(Subdomain part, View view) =>
        (part.Dimension == 3 ? $" The slice is at {Plane(part, view)}." : "")
        + (view.IsStretched ? " The axes have different scales." : "");

    /// <summary>Such as "z = 2 m".</summary>
    public static string Plane(Subdomain part, View view) => $"{AxisName(part, view.Normal)} = "
        + $"{DisplayUnit.Number(Math.Abs(view.Depth) < 1e-5 * part.Size ? 0 : view.Depth, 5)} m";

    public static void Image(Markup svg, byte[] png, double left, double top, double width, double height)
    {
        svg.Add($"<image x='{left}' y='{top}' width='{width}' height='{height}' preserveAspectRatio='none' ");
        svg.Add($"href='data:image/png;base64,{Convert.ToBase64String(png)}'/>");
    }

    public void Outline(View inner)
    {
        var (low, high) = inner.Window;
        var path = new Markup()
            .Add($"M{x[low[view.Across]]} {y[low[view.Up]]}H{x[high[view.Across]]}V{y[high[view.Up]]}H{x[low[view.Across]]}z");
        new Pen("#fff", "none", null, 1.2).Stroke(svg, path);
        new Pen("#000", "3 3", null, 1.2).Stroke(svg, path);
    }

    /// <summary>A ring with cross hairs, which leaves the colour at the point in sight.</summary>
    public void MarkPeak(Point3 at) => Emphasise(new Markup().Add(
        $"M{x[at[view.Across]]} {y[at[view.Up]]}m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0h-5m15 0h5m-10-5v-5m0 15v5"), "#d7191c");

    /// <summary>Draws those parts of the case's lines that are in sight.</summary>
    public void MarkLines()
    {
        int first = part.Case.Probes.Count;
        foreach (var line in part.Case.Lines)
        {
            Point3[] points = [.. part.Probes.Take(first..(first += line.Count))];
            var path = new Markup();
            foreach (var (from, to) in points.Zip(points[1..]).Where(each => view.Shows(each.First) && view.Shows(each.Second)))
                path.Add($"M{x[from[view.Across]]} {y[from[view.Up]]}L{x[to[view.Across]]} {y[to[view.Up]]}");
            Emphasise(path, "#000");
        }
    }

    /// <summary>Marks the probes in sight, and names those whose names find room, unless a closer view shows them.</summary>
    public void MarkProbes(View? closer)
    {
        var marks = part.Case.Probes.Zip(part.Probes, (probe, position) => (probe.Name, Position: position))
            .Where(probe => view.Shows(probe.Position)).Take(100)
            .Select(probe => (probe.Name, probe.Position, X: x[probe.Position[view.Across]], Y: y[probe.Position[view.Up]]))
            .ToList();
        foreach (var mark in marks)
            svg.Add($"<circle cx='{mark.X}' cy='{mark.Y}' r='2.3' fill='#fff' stroke='#000'><title>{mark.Name}</title></circle>");
        List<(double Left, double Right, double Y)> taken = [.. marks.Select(mark => (mark.X - 2, mark.X + 2, mark.Y))];
        foreach (var mark in marks.Where(mark => closer is null || !closer.Shows(mark.Position)))
        {
            string name = Label.Fit(mark.Name, 70);
            double width = Label.Width(name);
            for (int corner = 0; corner < 4; corner++)
            {
                double left = mark.X + (corner % 2 == 0 ? 4 : -4 - width), middle = mark.Y + (corner < 2 ? -7 : 8);
                bool inside = left > x.Pixels.Start && left + width < x.Pixels.End && middle - 5 > y.Pixels.End
                    && middle + 5 < y.Pixels.Start;
                if (!inside
                    || taken.Exists(other => left < other.Right && left + width > other.Left && Math.Abs(middle - other.Y) < 10))
                    continue;
                Label.Overlay(svg, left > mark.X ? left : left + width, middle + 3.5, name, left > mark.X ? "start" : "end");
                taken.Add((left, left + width, middle));
                break;
            }
        }
    }

    private void Emphasise(Markup path, string colour)
    {
        new Pen("#fff", "none", null, 3).Stroke(svg, path);
        new Pen(colour, "none", null, 1.3).Stroke(svg, path);
    }

    private Scale Along(int axis, double length) =>
        new(new Axis(AxisName(part, axis), "m"), [view.Window.Low[axis], view.Window.High[axis]], Math.Max(2, (int)(length / 42)),
            margin: 0);
}
