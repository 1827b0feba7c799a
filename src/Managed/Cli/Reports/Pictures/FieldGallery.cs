using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>The pictures of one run's fields: at the end, from close by, and at their peaks if those came earlier.</summary>
internal sealed class FieldGallery
{
    private const int Side = 380;

    private readonly List<(IFigure Picture, string Caption)> figures = [];

    /// <summary>Collective.</summary>
    public FieldGallery(FieldPeaks peaks, FieldVector last, Placements placements)
    {
        Scene scene = peaks.Scene;
        Subdomain part = scene.Part;
        double[] times = part.Case.Times, end = [times[^1], times[^1], times[^1]];
        bool peakedEarlier = peaks.Times.Any(time => time < times[^1]);
        FieldVector[] both = peakedEarlier ? [last, peaks.State] : [last];
        Framing = Framing.Of(scene, peaks.State);

        double[] shown = [.. end, .. peaks.Times];
        Raster raster = scene.Fields(Framing.Whole, Side, Framing.Close is null ? both : [last], shown, placements);
        string probes = part.Case.Probes.Count == 0 ? ""
            : part.Dimension == 3 ? " Circles are the probes, projected onto it."
            : " Circles are the probes.";
        figures.Add((
            new FieldPicture(part, raster, 0, end) { Ranges = scene.Ranges(last), Inset = Framing.Close },
            "The change since t = 0, at the end of the run." + Panel.Remarks(part, Framing.Whole) + probes));
        if (Framing.Close is { } close)
        {
            raster = scene.Fields(close, Side, both, shown, placements);
            figures.Add(
                (new FieldPicture(part, raster, 0, end), "The same within the dashed frame, with colours for the values there."));
        }
        if (peakedEarlier)
        {
            figures.Add(
                (new FieldPicture(part, raster, Field.Count, peaks.Times), "Each field near the time of its largest change."));
        }
    }

    public Framing Framing { get; }

    /// <summary>Collective. Puts a reduced run back on the mesh.</summary>
    public static FieldGallery Of(Scene scene, ModelFile file, Trajectory trajectory)
    {
        var replay = new FieldReplay(scene.Part, file.ReadModes(scene.Part), trajectory);
        var peaks = new FieldPeaks(scene);
        Placements placements = replay.Placements();
        double[] times = trajectory.Grid.Steps;
        int last = times.Length - 1;
        // Steps ever further apart find a peak to within a tenth of its step's number.
        for (int step = 1; step < last; step += 1 + step / 10)
            peaks.Watch(times[step], replay.StateAtTime(times[step]));
        FieldVector end = replay.StateAtTime(times[last]);
        peaks.Watch(times[last], end);
        return new(peaks, end, placements);
    }

    public void AddTo(ReportPage page)
    {
        foreach (var (picture, caption) in figures)
            page.Figure(picture, caption);
    }
}
