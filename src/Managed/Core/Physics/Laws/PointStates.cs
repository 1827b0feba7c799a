using RomPetsc.Numerics;

namespace RomPetsc.Physics.Laws;

/// <summary>The data and the history of a set of points: one row for each variable, one column for each point.</summary>
internal sealed class PointStates(LawDeclaration law, Matrix initial, Matrix loads, Matrix? extents = null, Matrix? gauges = null)
{
    private Matrix? saved;

    public int Points => initial.Columns;

    /// <summary>The <see cref="InitialRow"/>s.</summary>
    public Matrix Initial => initial;

    /// <summary>Each <see cref="IPoint{T}.Extent"/>; zero where the cells are not known.</summary>
    public Matrix Extents { get; } = extents ?? new(Symmetric.Parts.Count, initial.Columns);

    /// <summary>The law's <see cref="Laws.Coefficients"/>; null where they are the same at every point.</summary>
    public Matrix? Coefficients { get; init; }

    /// <summary>
    /// In the rows of p and T: by how much each point starts above the field from which the unknown counts. The first stage
    /// shares that out among the nodes. Null if there is no difference.
    /// </summary>
    public Matrix? Offsets { get; init; }

    /// <summary>The term's loads in the present stage.</summary>
    public Matrix Loads => loads;

    /// <summary>The state at the end of the last committed stage.</summary>
    public Matrix Old { get; private set; } = new(law.State.Count, initial.Columns);

    /// <summary>The state at the last evaluation.</summary>
    public Matrix New { get; private set; } = new(law.State.Count, initial.Columns);

    /// <summary>Each <see cref="Gain"/> at the last evaluation.</summary>
    public Matrix Gains { get; } = new(Gain.FirstOfLaw + law.OwnGains, initial.Columns);

    /// <summary>The part of each gain that the time scheme carries over from earlier stages.</summary>
    public Matrix Carried { get; } = new(Gain.FirstOfLaw + law.OwnGains, initial.Columns);

    /// <summary>Each <see cref="Gauge"/> at the last evaluation; NaN if it has never been set.</summary>
    public Matrix Gauges { get; } = gauges ?? Unset(law.Limits.Count > 0 ? Gauge.Count : 0, initial.Columns);

    /// <summary>Turns the unknown change of p or T at each point, at a time in s, into the field's value.</summary>
    public void AddStart(int field, double time, Span<double> changes)
    {
        Dense.AddScaled(1, initial[InitialRow.Of(field)], changes);
        if (Offsets is not null && time > 0)
            Dense.AddScaled(-1, Offsets[field], changes);
    }

    public void Commit() => (Old, New) = (New, Old);

    /// <summary>Keeps the committed state, for a step that may be taken back.</summary>
    public void Save() => Old.Values.CopyTo((saved ??= new(Old.Rows, Points)).Values);

    public void Restore() => saved!.Values.CopyTo(Old.Values);

    /// <summary>The same points in the same state, sharing their data. Their gauges go to the given matrix.</summary>
    public PointStates Twin(Matrix unread) =>
        new(law, initial, loads, Extents, unread) { Coefficients = Coefficients, Offsets = Offsets, Old = Old.Copy() };

    /// <summary>The same points with nothing carried over. What a law sets in them is lost.</summary>
    public PointStates Unchanging() =>
        new(law, initial, loads, Extents) { Coefficients = Coefficients, Offsets = Offsets, Old = Old };

    private static Matrix Unset(int rows, int columns)
    {
        var matrix = new Matrix(rows, columns);
        matrix.Values.Fill(double.NaN);
        return matrix;
    }
}
