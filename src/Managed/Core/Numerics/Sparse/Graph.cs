namespace RomPetsc.Numerics.Sparse;

/// <summary>An undirected graph without loops. A vertex's weight is the number of unknowns that it stands for.</summary>
/// <param name="Starts">Where each vertex's neighbours begin, and then where the last one's end.</param>
/// <param name="Neighbours">Each edge appears twice. The array may be longer than the edges need.</param>
/// <param name="Weights">One for each vertex.</param>
internal sealed record Graph(int[] Starts, int[] Neighbours, int[] Weights)
{
    public int Count => Weights.Length;

    public ReadOnlySpan<int> this[int vertex] => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);

    /// <summary>The graph among some vertices, in their order. The scratch has −1 for each vertex, and is left so.</summary>
    public Graph Among(ReadOnlySpan<int> vertices, int[] scratch)
    {
        int most = 0, next = 0;
        for (int i = 0; i < vertices.Length; i++)
            (scratch[vertices[i]], most) = (i, most + this[vertices[i]].Length);
        int[] starts = new int[vertices.Length + 1], weights = new int[vertices.Length];
        int[] neighbours = GC.AllocateUninitializedArray<int>(most);
        for (int i = 0; i < vertices.Length; starts[++i] = next)
        {
            weights[i] = Weights[vertices[i]];
            foreach (int neighbour in this[vertices[i]])
                next += (neighbours[next] = scratch[neighbour]) >= 0 ? 1 : 0;
        }
        foreach (int vertex in vertices)
            scratch[vertex] = -1;
        return new(starts, neighbours, weights);
    }
}
