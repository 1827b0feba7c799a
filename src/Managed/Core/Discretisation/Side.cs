namespace RomPetsc.Discretisation;

/// <summary>A vertex, edge or face of a cell, or the cell itself, by its place in the reference cell.</summary>
internal readonly record struct Side(int Cell, int Dimension, int Index)
{
    public static int Compare(Side one, Side other) => one.Cell != other.Cell ? one.Cell - other.Cell : one.Index - other.Index;
}

/// <summary>Names a vertex, edge or face by its mesh nodes, the same from every cell that has it.</summary>
internal readonly record struct SideKey(int A, int B, int C, int D)
{
    /// <summary>The key of the side whose vertices stand at these places among an element's nodes.</summary>
    public static SideKey Of(ReadOnlySpan<int> nodes, int[] places)
    {
        int a = nodes[places[0]], b = places.Length > 1 ? nodes[places[1]] : -1;
        int c = places.Length > 2 ? nodes[places[2]] : -1, d = places.Length > 3 ? nodes[places[3]] : -1;
        (a, b, c, d) = (Math.Min(a, b), Math.Max(a, b), Math.Min(c, d), Math.Max(c, d));
        (a, c, b, d) = (Math.Min(a, c), Math.Max(a, c), Math.Min(b, d), Math.Max(b, d));
        return new(a, Math.Min(b, c), Math.Max(b, c), d);
    }

    /// <summary>Which of its two ways round an edge or a face is listed.</summary>
    public static bool Ascends(ReadOnlySpan<int> nodes, int[] places)
    {
        int count = places.Length, lowest = 0;
        for (int k = 1; k < count; k++)
            lowest = nodes[places[k]] < nodes[places[lowest]] ? k : lowest;
        return count <= 2 ? lowest == 0 : nodes[places[(lowest + 1) % count]] < nodes[places[(lowest + count - 1) % count]];
    }
}
