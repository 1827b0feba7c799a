using RomPetsc.Assembly;

namespace RomPetsc.Reduced;

/// <summary>Points that stay through a run, and read its states by the modes of the window that it is in.</summary>
internal sealed class WindowedPoints(ModalBatch global, IEnumerable<WindowBasis> bases)
    : PointSet(global.Term, global.Strains, global.Positions, global.Weights)
{
    private readonly ModalBatch[] byWindow = [.. bases.Select(global.In)];

    public int Window { get; set; }

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        byWindow[Window].Interpolate(field, coefficients, rows);

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row) =>
        byWindow[Window].InterpolateOne(strain, coefficients, row);
}
