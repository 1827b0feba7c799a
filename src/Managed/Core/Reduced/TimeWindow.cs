using RomPetsc.Cases;
using RomPetsc.Numerics;

namespace RomPetsc.Reduced;

/// <summary>The Galerkin equations of some consecutive steps, on local modes and with a quadrature rule of their own.</summary>
internal sealed class TimeWindow
{
    private readonly IReadOnlyList<WindowBasis> bases;

    // In double and in single precision, each made when it is first asked for.
    private WindowTables?[] tables = new WindowTables?[2];

    /// <param name="bases">Those of all windows up to this one, which is the last.</param>
    /// <param name="equations">Its tables of points hold the global modes; all else is of the local ones.</param>
    public TimeWindow(IReadOnlyList<WindowBasis> bases, Projection equations)
    {
        (this.bases, Basis, Equations) = (bases, bases[^1], equations);
        Handover = bases is [.., var before, _] ? [.. Basis.AtStart.Zip(before.Directions, (to, from) => to.Dots(from))] : [];
    }

    public WindowBasis Basis { get; }

    public Projection Equations { get; }

    /// <summary>For each field, the matrix that projects a state of the window before on these modes.</summary>
    public Matrix[] Handover { get; }

    /// <summary>All threads get the same ones.</summary>
    public WindowTables Tables(CaseDefinition definition, bool isSingle)
    {
        lock (tables)
            return tables[isSingle ? 1 : 0] ??= Tabulate(definition, isSingle);
    }

    /// <summary>The same window, with the same modes, over other steps.</summary>
    public TimeWindow WithBases(IReadOnlyList<WindowBasis> moved) => new(moved, Equations) { tables = tables };

    /// <summary>Frees their memory until they are asked for again.</summary>
    public void DropTables()
    {
        lock (tables)
            Array.Clear(tables);
    }

    private WindowTables Tabulate(CaseDefinition definition, bool isSingle)
    {
        ModalBatch[] global = Equations.ToBatches();
        ModalBatch[] replayed = bases.Count > 1 ? Array.ConvertAll(global, batch => batch.ForInternalVariables()) : [];
        return new(
            new(Equations, [.. global.Select(batch => RuleTables.Of(batch.In(Basis), definition, isSingle))],
                new AffineOperator(Equations, Basis.Layout.OfState, definition)),
            [.. bases.SkipLast(1).Select(basis =>
                Array.ConvertAll(replayed, batch => ModeTables.All(batch.In(basis), isSingle)))]);
    }
}

/// <summary>A window laid out for predictions.</summary>
/// <param name="Equations">With its own modes.</param>
/// <param name="Earlier">
/// For each earlier window and each batch of the rule: what the internal variables there follow from, with that window's modes.
/// </param>
internal sealed record WindowTables(ProjectionTables Equations, ModeTable[][][] Earlier);
