using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// Some consecutive strain components of one field's modes at a batch of points: a row for each mode, and where they move with
/// the mesh, for one geometry after another. Threads may share one.
/// </summary>
internal sealed class ModeTable<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // The kernels take this many rows at a time, so rows of zeros fill out the last block.
    private const int RowBlock = 4;

    private readonly RowMajor<TValue> values;

    /// <param name="strains">Those that the columns hold, each for all points.</param>
    /// <param name="modes">A row for each mode on each geometry.</param>
    /// <param name="geometries">How many there are.</param>
    public ModeTable(StrainRange strains, Matrix modes, int geometries)
        : this(strains, modes.Rows / geometries, modes.Columns, Differs(modes, geometries) ? geometries : 1)
    {
        for (int geometry = 0; geometry < Geometries; geometry++)
            Dense.Convert<double, TValue>(modes.Slice(geometry * Modes, Modes).Values, OnGeometry(geometry).Values);
    }

    private ModeTable(StrainRange strains, int modes, int columns, int geometries)
    {
        (Strains, Field, Modes, Geometries) = (strains, Strain.FieldOf(strains.First), modes, geometries);
        (Rows, Columns) = ((modes + RowBlock - 1) / RowBlock * RowBlock, columns);
        values = RowMajor.Aligned<TValue>(geometries * Rows, columns);
    }

    public StrainRange Strains { get; }

    public int Field { get; }

    public int Modes { get; }

    /// <summary>Those of one geometry, with the zeros that follow its modes.</summary>
    public int Rows { get; }

    public int Columns { get; }

    /// <summary>One for values of a field, which are the same wherever the mesh has moved.</summary>
    public int Geometries { get; }

    /// <summary>The table of other modes, each of which is a row of coefficients of these.</summary>
    public ModeTable<TValue> In(RowMajor<TValue> directions)
    {
        var local = new ModeTable<TValue>(Strains, directions.Rows, Columns, Geometries);
        for (int geometry = 0; geometry < Geometries; geometry++)
            Dense.AddProduct(1, directions, OnGeometry(geometry), local.OnGeometry(geometry));
        return local;
    }

    /// <summary>The modes on one of the geometries.</summary>
    public RowMajor<TValue> OnGeometry(int geometry) => values.Slice(geometry * Rows, Modes);

    /// <summary>Its <see cref="Rows"/> on a weighted sum of the geometries. If they differ, it uses the buffer.</summary>
    public RowMajor<TValue> On(double[] weights, ScratchBuffer<TValue> buffer)
    {
        if (Geometries == 1)
            return values;
        Span<TValue> factors = stackalloc TValue[Geometries];
        Dense.Convert<double, TValue>(weights, factors);
        RowMajor<TValue> sum = buffer.Zeros(Rows, Columns);
        Dense.AddRowCombination<TValue>(factors, values.Values, sum.Values);
        return sum;
    }

    private static bool Differs(Matrix modes, int geometries) => !modes.Values[(modes.Values.Length / geometries)..]
        .SequenceEqual(modes.Values[..^(modes.Values.Length / geometries)]);
}
