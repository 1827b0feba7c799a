using RomPetsc.Numerics;

namespace RomPetsc.Reduced;

/// <summary>The Galerkin equations of some consecutive steps, on local modes and with a quadrature rule of their own.</summary>
internal sealed class TimeWindow
{
    private readonly Lazy<ModalBatch[][]> batches;

    /// <param name="bases">Those of all windows up to this one, which is the last.</param>
    /// <param name="equations">Its tables of points hold the global modes; all else is of the local ones.</param>
    public TimeWindow(IReadOnlyList<WindowBasis> bases, Projection equations)
    {
        (Basis, Equations) = (bases[^1], equations);
        Handover = bases is [.., var before, _] ? [.. Basis.AtStart.Zip(before.Directions, (to, from) => to.Dots(from))] : [];
        batches = new(() =>
        {
            ModalBatch[] global = equations.ToBatches();
            ModalBatch[] replayed = bases.Count > 1 ? Array.ConvertAll(global, batch => batch.ForInternalVariables()) : [];
            return [.. bases.Select(basis => Array.ConvertAll(basis == Basis ? global : replayed, batch => batch.In(basis)))];
        });
    }

    public WindowBasis Basis { get; }

    public Projection Equations { get; }

    /// <summary>For each field, the matrix that projects a state of the window before on these modes.</summary>
    public Matrix[] Handover { get; }

    /// <summary>The rule's points, with the window's own modes.</summary>
    public ModalBatch[] Batches => batches.Value[^1];

    /// <summary>The same points with the modes of an earlier window, from which their internal variables follow.</summary>
    public ModalBatch[] BatchesIn(int window) => batches.Value[window];
}
