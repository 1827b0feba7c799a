using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Distributed;

/// <summary>
/// Where the entries of element matrices lie among the values of an assembled matrix. PETSc searches a row for each entry that it
/// is given, which takes longer than computing the entry, so the search is made here once for each pair of nodes.
/// </summary>
internal sealed class ElementPlaces
{
    private const int Tile = Lanes.Tile;

    private readonly NodalUnknowns rows, columns;

    // For each owned node of the rows, where its neighbours among the owned nodes of the columns begin.
    private readonly int[] starts;

    // For each cell and each pair of its nodes, the place of the second among the neighbours of the first. A cell has none
    // if one of its nodes belongs to another rank.
    private readonly Dictionary<CellBatch, ushort[]?[]> places = [];

    /// <summary>The matrix must have been assembled, which fixes its pattern.</summary>
    public ElementPlaces(IEnumerable<CellBatch> batches, NodalUnknowns rows, NodalUnknowns columns, Mat matrix)
    {
        (this.rows, this.columns) = (rows, columns);
        (starts, int[] neighbours) = matrix.OwnPattern(rows.Width, columns.Width);
        foreach (CellBatch batch in batches)
            places[batch] = [.. Enumerable.Range(0, batch.Cells.Length).Select(lane => Find(batch, lane, neighbours))];
    }

    /// <summary>Adds the element matrix in one lane to the matrix's own values. False if that must be left to PETSc.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe bool TryAdd(CellBatch batch, int lane, ReadOnlySpan<double> tiles, double* values)
    {
        if (places[batch][lane] is not { } ofCell)
            return false;
        int field = rows.Fields[0], testNodes = batch.NodesPerCell(field);
        nint trialNodes = ofCell.Length / testNodes, height = rows.Width, width = columns.Width;
        fixed (double* first = tiles[..(int)(ofCell.Length * height * width * Tile)])
        fixed (ushort* firstPlace = ofCell)
        {
            double* from = first + lane;
            for (int i = 0; i < testNodes; i++)
            {
                int node = batch.TrialNode(field, i, lane);
                double* row = values + starts[node] * height * width;
                nint length = (starts[node + 1] - starts[node]) * width;
                for (nint a = 0; a < height; a++, row += length)
                {
                    for (ushort* place = firstPlace + i * trialNodes, end = place + trialNodes; place < end; place++)
                    {
                        double* to = row + *place * width;
                        to[0] += from[0];
                        if (width > 1)
                            to[1] += from[Tile];
                        if (width > 2)
                            to[2] += from[2 * Tile];
                        from += width * Tile;
                    }
                }
            }
        }
        return true;
    }

    private ushort[]? Find(CellBatch batch, int lane, int[] neighbours)
    {
        int testNodes = batch.NodesPerCell(rows.Fields[0]), trialNodes = batch.NodesPerCell(columns.Fields[0]);
        ushort[] found = new ushort[testNodes * trialNodes];
        for (int i = 0; i < testNodes; i++)
        {
            int node = batch.TrialNode(rows.Fields[0], i, lane);
            if (node >= rows.Nodes.Owned)
                return null;
            ReadOnlySpan<int> ofNode = neighbours.AsSpan(starts[node]..starts[node + 1]);
            for (int j = 0; j < trialNodes; j++)
            {
                int place = ofNode.BinarySearch(batch.TrialNode(columns.Fields[0], j, lane));
                if (place is < 0 or > ushort.MaxValue)
                    return null;
                found[i * trialNodes + j] = (ushort)place;
            }
        }
        return found;
    }
}
