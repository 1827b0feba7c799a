using RomPetsc.Meshes;
using RomPetsc.Partitioning;

namespace RomPetsc.Discretisation;

/// <summary>Finds cells by element set or by vertex, so that a group costs in proportion to its own size.</summary>
internal sealed class CellIndex
{
    private readonly Dictionary<ElementSet, List<int>> bySet = new(ReferenceEqualityComparer.Instance);
    private readonly int[] starts;
    private readonly int[] atVertices;

    public CellIndex(CellTable cells)
    {
        starts = new int[cells.Mesh.Nodes.Length + 1];
        foreach (ElementSet set in cells.Mesh.CellSets())
            bySet[set] = new(set.Count);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            bySet[cells.Set(cell)].Add(cell);
            foreach (int vertex in cells.Vertices(cell))
                starts[vertex]++;
        }
        for (int vertex = 1; vertex < starts.Length; vertex++)
            starts[vertex] += starts[vertex - 1];
        atVertices = new int[starts[^1]];
        for (int cell = cells.Count - 1; cell >= 0; cell--)
        {
            foreach (int vertex in cells.Vertices(cell))
                atVertices[--starts[vertex]] = cell;
        }
    }

    public IReadOnlyList<int> In(ElementSet set) => bySet[set];

    /// <summary>The cells, ascending, at whichever of these vertices has fewest. They include any that has them all.</summary>
    public ReadOnlySpan<int> Around(ReadOnlySpan<int> vertices)
    {
        ReadOnlySpan<int> fewest = atVertices;
        foreach (int vertex in vertices)
        {
            if (starts[vertex + 1] - starts[vertex] < fewest.Length)
                fewest = atVertices.AsSpan(starts[vertex]..starts[vertex + 1]);
        }
        return fewest;
    }
}
