using System.Numerics;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Reduced.Online;

namespace RomPetsc.Reduced;

/// <summary>The Galerkin equations of some consecutive steps, on local modes and with a quadrature rule of their own.</summary>
internal sealed class TimeWindow
{
    private readonly IReadOnlyList<WindowBasis> bases;

    // In double and in single precision, each made when it is first asked for.
    private Dictionary<Type, object> tables = [];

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
    public ProjectionTables<TValue> Tables<TValue>(CaseDefinition definition)
        where TValue : unmanaged, INumber<TValue>
    {
        lock (tables)
        {
            if (!tables.TryGetValue(typeof(TValue), out object? made))
                tables[typeof(TValue)] = made = new ProjectionTables<TValue>(Equations, Basis.Layout.OfState, definition, bases);
            return (ProjectionTables<TValue>)made;
        }
    }

    /// <summary>The same window, with the same modes, over other steps.</summary>
    public TimeWindow WithBases(IReadOnlyList<WindowBasis> moved) => new(moved, Equations) { tables = tables };
}
