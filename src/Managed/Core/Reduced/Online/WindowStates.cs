using System.Numerics;
using RomPetsc.Numerics;

namespace RomPetsc.Reduced.Online;

/// <summary>A run's states in one window, in its local modes.</summary>
/// <param name="rows">One for the window's start, and one for each stage.</param>
/// <param name="layout">Of those modes.</param>
internal sealed class WindowStates(Matrix rows, ModeLayout layout)
{
    // In the precision that was last asked for.
    private object? byField;

    public Matrix Rows => rows;

    /// <summary>Each field's coefficients at the stages, as later windows replay them.</summary>
    public RowMajor<TValue>[] ByField<TValue>()
        where TValue : unmanaged, INumber<TValue> =>
        (RowMajor<TValue>[])(byField = byField as RowMajor<TValue>[] ?? [.. layout.OfState.Select(OfField<TValue>)]);

    private RowMajor<TValue> OfField<TValue>(int count, int field)
        where TValue : unmanaged, INumber<TValue>
    {
        int first = layout.OfState[..field].Sum(), stages = rows.Rows - 1;
        var ofField = new RowMajor<TValue>(stages, count, new TValue[stages * count]);
        for (int stage = 0; stage < stages; stage++)
            Dense.Convert<double, TValue>(rows[1 + stage].Slice(first, count), ofField[stage]);
        return ofField;
    }
}
