using RomPetsc.Assembly;

namespace RomPetsc.Reduced;

/// <summary>Points that stay through a run, and read its states by the modes of the window that it is in.</summary>
internal sealed class WindowedPoints : PointSet
{
    private readonly ModalBatch[] byWindow;

    public WindowedPoints(ModalBatch global, IEnumerable<WindowBasis> bases)
        : this([.. bases.Select(basis => global.In(basis).Movable())])
    {
    }

    private WindowedPoints(ModalBatch[] byWindow)
        : base(byWindow[0].Term, byWindow[0].Strains, byWindow[0].Positions, byWindow[0].Weights) =>
        (this.byWindow, Extents) = (byWindow, byWindow[0].Extents);

    public int Window { get; set; }

    /// <inheritdoc cref="ModalBatch.MoveTo"/>
    public void MoveTo(double[] geometry)
    {
        foreach (ModalBatch batch in byWindow)
            batch.MoveTo(geometry);
    }

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        byWindow[Window].Interpolate(field, coefficients, rows);

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row) =>
        byWindow[Window].InterpolateOne(strain, coefficients, row);
}
