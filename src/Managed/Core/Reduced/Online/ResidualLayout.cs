using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// How the online solver lays out a value for each test mode: the forces, which are those of u, and then the balances of p and T.
/// Each of the two parts is padded to whole tiles.
/// </summary>
internal readonly struct ResidualLayout<TValue>(int[] modes)
    where TValue : unmanaged, INumber<TValue>
{
    public int[] Modes => modes;

    public int Forces { get; } = Lanes<TValue>.RoundUp(modes[Field.Displacement]);

    public int Balances { get; } = Lanes<TValue>.RoundUp(modes[Field.Pressure] + modes[Field.Temperature]);

    /// <summary>A spare tile follows, so that kernels may add zeros beyond the end.</summary>
    public RowMajor<TValue> NewVector() => RowMajor.Aligned<TValue>(1, Forces + Balances + Lanes<TValue>.Tile);

    /// <summary>Where a field begins within its part.</summary>
    public int ColumnOf(int field) => field == Field.Temperature ? modes[Field.Pressure] : 0;

    /// <summary>Where it begins in a whole vector.</summary>
    public int OffsetOf(int field) => (Field.Evolves(field) ? Forces : 0) + ColumnOf(field);

    public void Pack(ReadOnlySpan<double> values, Span<TValue> padded)
    {
        Dense.Convert(values[..modes[Field.Displacement]], padded);
        Dense.Convert(values[modes[Field.Displacement]..], padded[Forces..]);
    }

    public void Unpack(ReadOnlySpan<TValue> padded, Span<double> values)
    {
        Dense.Convert(padded[..modes[Field.Displacement]], values);
        Dense.Convert(padded.Slice(Forces, values.Length - modes[Field.Displacement]), values[modes[Field.Displacement]..]);
    }
}
