using RomPetsc.Assembly;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// What follows a run from start to end: the watch on the range of the laws, and the output points, which read its states by the
/// modes of the window that it is in.
/// </summary>
internal sealed class WindowedOutputs
{
    private readonly WindowedPoints[] sets;
    private readonly OutputRecorder recorder;
    private readonly FieldVector rest;
    private (int Steps, Breach[] Breaches) saved = (0, []);

    public WindowedOutputs(ReducedModel model)
    {
        OutputGroup[] groups = [.. model.OutputPoints.SelectMany(table => table.Groups)];
        sets = Array.ConvertAll(groups, group =>
            new WindowedPoints([.. model.Windows.Select(window => ((ModalBatch)group.Points).In(window.Basis).Movable())]));
        rest = new(model.Windows[0].Basis.Layout.OfState);
        recorder = new OutputRecorder([.. groups.Zip(sets, (group, points) => group with { Points = points })]);
    }

    /// <summary>What has been read so far.</summary>
    public StepOutputs Steps => recorder.Steps;

    public RangeWatch Range { get; } = new();

    /// <summary>Begins a new run with the outputs at t = 0. It takes so many steps, unless any is cut.</summary>
    public void Start(CaseInstance instance, double[] initialDisplacement, int steps)
    {
        foreach (ModalBatch batch in sets.SelectMany(set => set.ByWindow))
            batch.MoveTo(instance.Geometry);
        EnterWindow(0);
        Range.Start(instance);
        recorder.Start(instance, initialDisplacement, rest);
        Steps.Reserve(1 + steps);
    }

    public void EnterWindow(int window)
    {
        foreach (WindowedPoints set in sets)
            set.Window = window;
    }

    /// <summary>Follows an accepted step, given the solution of each of its stages.</summary>
    public void Advance(TimeScheme scheme, double start, double end, FieldVector[] stages)
    {
        recorder.Advance(scheme, start, end, stages);
        Range.Read(recorder.Points, stages[^1], end);
    }

    /// <summary>Keeps where the run is, for a window that may be taken again.</summary>
    public void Save()
    {
        recorder.Points.Save();
        saved = (Steps.Times.Length, [.. Range.Breaches]);
    }

    public void Restore()
    {
        recorder.Points.Restore();
        saved.Breaches.CopyTo(Range.Breaches, 0);
        while (Steps.Times.Length > saved.Steps)
            Steps.RemoveLastStep();
    }

    private sealed class WindowedPoints : PointSet
    {
        public WindowedPoints(ModalBatch[] byWindow)
            : base(byWindow[0].Term, byWindow[0].Strains, byWindow[0].Positions, byWindow[0].Weights) =>
            (ByWindow, Extents) = (byWindow, byWindow[0].Extents);

        public ModalBatch[] ByWindow { get; }

        public int Window { get; set; }

        public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
            ByWindow[Window].Interpolate(field, coefficients, rows);

        public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row) =>
            ByWindow[Window].InterpolateOne(strain, coefficients, row);
    }
}
