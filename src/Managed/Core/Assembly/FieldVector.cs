namespace RomPetsc.Assembly;

/// <summary>The coefficients of each field, one field after the other: nodal values, or the weights of modes.</summary>
internal sealed class FieldVector
{
    private readonly int[] offsets;

    public FieldVector(params IReadOnlyList<int> sizes)
    {
        offsets = new int[sizes.Count + 1];
        for (int field = 0; field < sizes.Count; field++)
            offsets[field + 1] = offsets[field] + sizes[field];
        Values = new double[offsets[^1]];
    }

    public double[] Values { get; }

    public Span<double> this[int field] => Values.AsSpan(offsets[field], offsets[field + 1] - offsets[field]);

    public int OffsetOf(int field) => offsets[field];

    public void Clear() => Array.Clear(Values);

    public void CopyFrom(ReadOnlySpan<double> values) => values.CopyTo(Values);
}
