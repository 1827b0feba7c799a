using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// A few dozen points of one term, and the linear map from coefficients to the generalised strains there. The full and the
/// reduced model differ only in that map. Rows have one column for each point, filled out to whole SIMD tiles
/// with points of no weight. Immutable, so threads may share one.
/// </summary>
internal abstract class PointSet(int term, StrainSet strains, Point3[] positions, double[] weights)
{
    /// <summary>An index into the case's terms.</summary>
    public int Term => term;

    public StrainSet Strains => strains;

    public Point3[] Positions => positions;

    /// <summary>The volume or area that each point stands for.</summary>
    public double[] Weights => weights;

    /// <summary>
    /// What each point knows of its cell: a row for each <see cref="Physics.Laws.IPoint{T}.Extent"/>, one for each of the
    /// case's mesh data, and then the <see cref="CellNodes"/>. Null where none of that is needed.
    /// </summary>
    public Matrix? Extents { get; init; }

    /// <summary>In a training whose mesh moves, the same points on each of its geometries.</summary>
    public PointSet[]? Geometries { get; set; }

    public int Points => positions.Length;

    /// <summary>The field's rows within those of all generalised strains.</summary>
    public Span<double> RowsOf(int field, Span<double> all) =>
        all.Slice(strains[field].First * Points, strains[field].Count * Points);

    /// <summary>Overwrites the field's rows with the generalised strains of the function with these coefficients.</summary>
    public abstract void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows);

    /// <summary>Likewise, the row of one strain component that is in use.</summary>
    public virtual void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row)
    {
        StrainRange range = strains[Strain.FieldOf(strain)];
        Span<double> rows = stackalloc double[range.Count * Points];
        Interpolate(Strain.FieldOf(strain), coefficients, rows);
        rows.Slice((strain - range.First) * Points, Points).CopyTo(row);
    }
}
