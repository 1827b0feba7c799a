using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>Some tables that belong together, and on a moving mesh one thread's sums of their geometries.</summary>
internal sealed class ModeTables
{
    private readonly ModeTable[] source;
    private readonly Matrix[] moved = [];
    private double[] shares = [];

    /// <param name="tables">They may be shared between threads.</param>
    /// <param name="geometries">How many each holds.</param>
    public ModeTables(ModeTable[] tables, int geometries)
    {
        Now = source = tables;
        if (geometries == 1)
            return;
        moved = Array.ConvertAll(tables, table => Matrix.Aligned(table.Rows / geometries, table.Columns));
        Now = [.. tables.Zip(moved, (table, values) => ModeTable.Of(table.Strains, values, isSingle: false))];
    }

    /// <summary>On the last geometry that was asked for.</summary>
    public ModeTable[] Now { get; }

    /// <summary>Some strain components of a batch's trial or test modes.</summary>
    public static ModeTable Cut(ModalBatch batch, Matrix[] byField, StrainRange strains, bool isSingle)
    {
        Matrix all = byField[Strain.FieldOf(strains.First)];
        int columns = strains.Count * batch.Points;
        return ModeTable.Of(
            strains, columns == all.Columns ? all : all.CopyOfColumns(batch.ColumnOf(strains.First), columns), isSingle);
    }

    /// <summary>For each field, all that a batch holds of its trial modes.</summary>
    public static ModeTable[] All(ModalBatch batch, bool isSingle) =>
        [.. Enumerable.Range(0, Field.Count).Select(field => Cut(batch, batch.Trial, batch.Strains[field], isSingle))];

    public void MoveTo(double[] geometry)
    {
        if (moved.Length == 0 || geometry.AsSpan().SequenceEqual(shares))
            return;
        shares = geometry;
        foreach (var (table, sum) in source.Zip(moved))
        {
            sum.Values.Clear();
            table.AddRowCombination(geometry, sum.Values);
        }
    }
}
