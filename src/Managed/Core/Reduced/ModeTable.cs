using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Some consecutive strain components of one field's modes at a batch of points: a row for each mode, and on a moving mesh
/// for one geometry after another. A prediction waits mostly for these to come from the caches, so they may be singles.
/// </summary>
internal abstract class ModeTable(StrainRange strains, int rows, int columns)
{
    public StrainRange Strains => strains;

    public int Field { get; } = Strain.FieldOf(strains.First);

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>Doubles are not copied.</summary>
    public static ModeTable Of(StrainRange strains, Matrix values, bool isSingle) =>
        isSingle ? new ModeTable<float>(strains, values.Rounded()) : new ModeTable<double>(strains, values);

    /// <inheritdoc cref="Dense.AddRowCombination{TValue}"/>
    public abstract void AddRowCombination(ReadOnlySpan<double> weights, Span<double> sum);

    /// <summary>Adds the strains of many states, one in each row.</summary>
    public abstract void AddStrains(Matrix states, Matrix sums);

    /// <summary>Adds the work that weighted fluxes do on each mode.</summary>
    public abstract void AddWork(ReadOnlySpan<double> fluxes, Span<double> residual);

    /// <summary>Likewise for many rows of fluxes, each of which gives a column of a block. Only some columns count.</summary>
    public abstract void AddWork(Matrix fluxes, Range counted, Span<double> block, int stride);

    /// <summary>Adds a flux's answer to one strain component of each mode, in that mode's row from this column on.</summary>
    public abstract void AddResponses(PointTangent tangent, int flux, int strain, Matrix responses, int column);
}

internal sealed class ModeTable<TValue>(StrainRange strains, RowMajor<TValue> table)
    : ModeTable(strains, table.Rows, table.Columns)
    where TValue : unmanaged
{
    public override void AddRowCombination(ReadOnlySpan<double> weights, Span<double> sum) =>
        Dense.AddRowCombination(weights, table.Values, sum);

    public override void AddStrains(Matrix states, Matrix sums) => Dense.AddProduct(1, states, table, sums);

    public override void AddWork(ReadOnlySpan<double> fluxes, Span<double> residual) =>
        Dense.AddRowDots(table.Values, fluxes, residual);

    public override void AddWork(Matrix fluxes, Range counted, Span<double> block, int stride) =>
        Dense.AddRowProducts(table.Values, Rows, fluxes.Values, fluxes.Rows, Columns, block, stride, counted);

    public override void AddResponses(PointTangent tangent, int flux, int strain, Matrix responses, int column) =>
        tangent.AddResponses(
            flux, strain, table.Values[((strain - Strains.First) * (Columns / Strains.Count))..], Columns,
            responses.Values[column..], responses.Columns, Rows);
}
