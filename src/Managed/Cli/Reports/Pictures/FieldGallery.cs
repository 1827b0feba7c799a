using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>The pictures of one run's fields: at the end, from close by, and at their peaks if those came earlier.</summary>
internal sealed class FieldGallery
{
    private const int Side = 380;

    private static readonly Axis[] Titles =
        [new("Displacement |u|", "m"), new("Pressure change", "Pa"), new("Temperature change", "K")];

    private readonly List<(IFigure Picture, string Caption)> figures = [];
    private readonly List<(string, double, string)> constants = [];
    private readonly Scene scene;

    /// <summary>Collective.</summary>
    public FieldGallery(FieldPeaks peaks, FieldVector last, Placements placements, CaseInstance instance)
    {
        scene = peaks.Scene;
        Subdomain part = scene.Part;
        var atPeaks = scene.Ranges(peaks.State);
        foreach (var (field, (low, high)) in atPeaks.Index())
        {
            if (RoundOff.Constant([low, high], scene.RoundOff.OfKind(field)) is { } constant)
                constants.Add((Titles[field].Title, constant, Titles[field].Unit));
        }
        double[] times = [peaks.End, peaks.End, peaks.End, .. peaks.Times];
        bool peakedEarlier = peaks.Times.Any(time => time < peaks.End);
        FieldVector[] both = peakedEarlier ? [last, peaks.State] : [last];
        Framing = Framing.Of(scene, peaks.State);
        Raster raster = scene.Fields(Framing.Whole, Side, Framing.Close is null ? both : [last], times, placements);
        string marks = (part.Case.Probes.Count, part.Case.Lines.Count) switch
        {
            (0, 0) => "",
            var (probes, lines) => (lines == 0 ? " Circles are the probes" : probes == 0 ? " Strokes are the lines"
                : " Circles are the probes and strokes the lines") + (part.Dimension == 3 ? ", projected onto it." : "."),
        };
        Add(raster, 0, times, "The change since t = 0, at the end of the run." + Panel.Remarks(part, Framing.Whole) + marks,
            scene.Ranges(last), Framing.Close);
        if (Framing.Close is { } close)
        {
            raster = scene.Fields(close, Side, both, times, placements);
            Add(raster, 0, times, "The end of the run within the dashed frame, with colours for the values there.");
        }
        if (peakedEarlier)
            Add(raster, Field.Count, times, "Each field near the time of its largest change.");
        foreach (View view in View.Through(Framing.Core, raster.View.Window, part.Dimension)
            .Where(view => view.Normal != raster.View.Normal))
        {
            Add(scene.Fields(view, Side, [peaks.State], peaks.Times, placements), 0, peaks.Times,
                "Each field near the time of its largest change." + Panel.Remarks(part, view));
        }
        if (part.Case.CanDesaturate)
            AddSaturation(peaks, last, placements, instance);
    }

    public Framing Framing { get; }

    /// <summary>Collective. Of a reduced run.</summary>
    public static FieldGallery Of(Scene scene, FieldReplay replay, StepOutputs steps)
    {
        var peaks = new FieldPeaks(scene);
        Placements placements = replay.Placements();
        double[] times = steps.Times.ToArray();
        int last = times.Length - 1;
        // Steps ever further apart find a peak to within a tenth of its step's number.
        for (int step = 1; step < last; step += 1 + step / 10)
            peaks.Watch(times[step], replay.StateAtTime(times[step]));
        FieldVector end = replay.StateAtTime(times[last]);
        peaks.Watch(times[last], end);
        return new(peaks, end, placements, steps.Instance);
    }

    public void AddTo(ReportPage page)
    {
        foreach (var (picture, caption) in figures)
            page.Figure(picture, caption);
        RoundOff.Explain(page, constants);
    }

    /// <summary>
    /// It follows from p alone, so neither the internal variables nor the other fields need be those of its time.
    /// </summary>
    private void AddSaturation(FieldPeaks peaks, FieldVector last, Placements placements, CaseInstance instance)
    {
        var cells = new Integrator(CellBatch.Of(scene.Part, scene.Part.Blocks));
        cells.Points.Start(instance, []);
        FieldVector pressure = scene.Part.NewState();
        peaks.State[Field.Pressure].CopyTo(pressure[Field.Pressure]);
        var framing = Framing.Of(scene, pressure);
        (double Time, FieldVector State, string When)[] moments =
            [(peaks.Times[Field.Pressure], peaks.State, "when p has changed most"), (peaks.End, last, "at the end of the run")];
        foreach (var (time, state, when) in moments.DistinctBy(moment => moment.Time))
        {
            var field = new OutputField(scene, PointOutputs.Saturation, null, cells, state, time, placements);
            if (field.Picture("Saturation", framing.Focus, lowest: true, mark: null, constants) is { } picture)
                figures.Add((picture, $"The saturation at {DisplayUnit.Show(time, "s")}, {when}.{picture.Remarks}"));
        }
    }

    /// <summary>A figure of those three fields, from the first layer on, that vary within the view.</summary>
    private void Add(
        Raster raster, int first, double[] times, string caption, (double Low, double High)[]? ranges = null, View? inset = null)
    {
        Tile[] tiles =
        [
            .. from field in Enumerable.Range(0, Field.Count)
               let seen = raster.RangeOf(first + field)
               where RoundOff.Constant([seen.Low, seen.High], scene.RoundOff.OfKind(field)) is null
               let title = $"{Field.Symbols[field]} at {DisplayUnit.Show(times[first + field], "s")}"
               select new Tile(title, Titles[field], raster, first + field, ranges?[field] ?? seen, Mark),
        ];
        if (tiles.Length > 0)
            figures.Add((new FieldPicture(scene.Part, tiles), caption));

        void Mark(Panel panel)
        {
            if (inset is not null)
                panel.Outline(inset);
            panel.MarkLines();
            panel.MarkProbes(inset);
        }
    }
}
