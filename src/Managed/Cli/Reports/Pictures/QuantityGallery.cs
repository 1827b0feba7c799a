using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>For each quantity of a run, the field behind it where and when it peaks, and its history.</summary>
internal sealed class QuantityGallery(Scene scene, Framing framing, History history, bool isReduced)
{
    public const int MostQuantities = 12;

    private readonly SortedDictionary<int, (IFigure Picture, string Caption)> pictures = [];
    private readonly List<(string, double, string)> constants = [];
    private readonly HashSet<int> added = [];

    /// <summary>The quantities that are drawn: the first few, if they have a value.</summary>
    public IEnumerable<int> Drawn =>
        Enumerable.Range(0, Math.Min(MostQuantities, history.Peaks.Length))
            .Where(each => !double.IsNaN(history.Peaks[each].Value));

    private Subdomain Part => scene.Part;

    /// <summary>Collective. What a quantity watches; for an outflow, the field that drives it.</summary>
    public static OutputField FieldOf(
        int quantity, Scene scene, Integrator cells, FieldVector state, double time, Placements placements)
    {
        QuantityOfInterest wanted = scene.Part.Case.Quantities[quantity];
        return new(scene, OutputOf(wanted), wanted.Formula, cells, state, time, placements);
    }

    /// <summary>Collective.</summary>
    public void Add(int quantity, OutputField field)
    {
        var (wanted, peak) = (Part.Case.Quantities[quantity], history.Peaks[quantity]);
        Point3? mark = double.IsNaN(peak.Position.X) ? null : peak.Position;
        var place = mark is null ? AroundGroup(quantity) : (peak.Position, AroundPoint(peak.Position));
        added.Add(quantity);
        if (field.Picture(wanted.Name, place, wanted.Lowest, mark, constants) is not { } picture)
            return;
        var (shown, ofPeak) = (Show(field.Time, "s"), Show(peak.Time, "s"));
        pictures[quantity] = (picture, $"The field behind {wanted.Name} at {shown}"
            + (shown == ofPeak ? ", when it peaks." : $", the end of a step. It peaks at {ofPeak}.")
            + (mark is null ? "" : $" The mark is at {RunSections.Place(peak.Position, Part.Dimension)}.") + picture.Remarks);
    }

    public void AddTo(ReportPage page)
    {
        // Two figures fill a row. So a quantity that has only one comes last, and in 3D the charts follow the wide pictures.
        var figures = Drawn.Select(quantity => new[] { pictures.GetValueOrDefault(quantity), Chart(quantity) })
            .Select(both => Array.FindAll(both, each => each.Item1 is not null))
            .OrderBy(own => Part.Dimension == 2 && own.Length < 2);
        foreach (var (figure, caption) in figures.SelectMany(own => own).OrderBy(each => !each.Item1.Wide))
            page.Figure(figure, caption);
        RoundOff.Explain(page, constants);
        if (Drawn.Except(added).Select(quantity => Part.Case.Quantities[quantity].Name).ToArray() is [_, ..] missed)
            page.Paragraph($"No field is drawn for {string.Join(", ", missed)}, since the run was resumed after the peak.");
        if (history.Peaks.Length > MostQuantities)
            page.Paragraph(
                FormattableString.Invariant($"These are the first {MostQuantities} of {history.Peaks.Length} quantities."));
    }

    private static int OutputOf(QuantityOfInterest quantity) => quantity.Outflow?.Field switch
    {
        null => quantity.Output,
        Field.Pressure => PointOutputs.Pressure,
        _ => PointOutputs.Temperature,
    };

    private (IFigure, string) Chart(int quantity)
    {
        var (wanted, peak, steps) = (Part.Case.Quantities[quantity], history.Peaks[quantity], history.Steps);

        // Of a group, a model keeps only the points where the peak may be, and so it does not know the extremes at other times.
        if (isReduced && wanted is { Group: not null, Over: null, Outflow: null })
            return default;
        double[] times = steps.Times.ToArray(), values = [.. times.Select((_, step) => steps.Extreme(step, quantity).Value)];
        if (RoundOff.Constant(values, scene.RoundOff.OfQuantity(wanted, steps.Extent(quantity))) is { } constant)
        {
            constants.Add((wanted.Name, constant, wanted.Unit));
            return default;
        }
        Axis across = Axis.Time(history.Times);
        across = across with { Log = across.Log && peak.Time > 0 };
        int first = Math.Max(0, Array.FindIndex(values, across.Log ? 1 : 0, double.IsFinite));
        var chart = new Chart(across, new Axis(wanted.Name, wanted.Unit))
            .Line("", times[first..], values[first..], Pen.Number(0) with { Marker = null })
            .Points("Peak", [peak.Time], [peak.Value], Pen.Number(1));
        var (from, until) = wanted.PeriodAt(steps.Instance.Parameters);
        if (from > 0)
            chart.VerticalLine("From", from);
        if (until < times[^1])
            chart.VerticalLine("Until", until, Pen.Guide with { Dash = "1.5 2" });
        return (chart, $"{wanted.Name} at the end of each step.");
    }

    /// <summary>
    /// A mesh is fine where its fields vary fast, so the window is the least cube round the point that holds an eighth of the
    /// vertices, and enough of them to show a field's shape.
    /// </summary>
    private Box AroundPoint(Point3 centre)
    {
        const double Ratio = 0.8, LeastVertices = 150;
        double[] counts = new double[60];
        foreach (Point3 offset in Part.Vertices.Positions.Take(Part.Vertices.Owned).Select(position => position - centre))
        {
            double distance = Math.Max(Math.Abs(offset.X), Math.Max(Math.Abs(offset.Y), Math.Abs(offset.Z)));
            counts[(int)Math.Clamp(Math.Log(distance / Part.Size, Ratio), 0, counts.Length - 1)]++;
        }
        scene.Sum(counts);
        double wanted = Math.Max(Part.Vertices.Total / 8.0, LeastVertices);
        int rung = Enumerable.Range(0, counts.Length).LastOrDefault(each => counts[each..].Sum() >= wanted);
        return Cube(centre, Part.Size * Math.Pow(Ratio, rung));
    }

    /// <summary>An outflow has no points, and gets the view of the whole fields.</summary>
    private (Point3 Centre, Box Window) AroundGroup(int quantity)
    {
        if (Part.Case.Quantities[quantity].Over is null)
            return framing.Focus;
        Box group = scene.Union(Part.OutputPoints.Where(point => point.Quantities.Contains(quantity))
            .Aggregate(Box.Empty, (box, point) => box.With(point.Position)));
        double reach = Math.Max(0.75 * group.Size, 1e-3 * Part.Size);
        return (Nearest(framing.Core, group), Cube(0.5 * (group.Low + group.High), reach));
    }

    /// <summary>What the mesh's box has of the cube that reaches so far from its centre.</summary>
    private Box Cube(Point3 centre, double reach) => new(
        Nearest(centre - new Point3(reach, reach, reach), framing.Whole.Window),
        Nearest(centre + new Point3(reach, reach, reach), framing.Whole.Window));

    private static Point3 Nearest(Point3 point, Box box) => new(
        Math.Clamp(point.X, box.Low.X, box.High.X), Math.Clamp(point.Y, box.Low.Y, box.High.Y),
        Math.Clamp(point.Z, box.Low.Z, box.High.Z));
}
