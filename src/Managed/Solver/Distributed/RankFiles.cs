using RomPetsc.Discretisation;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Distributed;

/// <summary>Writes one file from all ranks, in an order that does not depend on them. Rank 0 holds a slab at a time.</summary>
internal static class RankFiles
{
    private const int SlabValues = 1 << 19;

    /// <summary>
    /// Adds a table whose rows are spread over the ranks. Each gives its rows' numbers, ascending, and fills a row by its place
    /// among them.
    /// </summary>
    public static void AddRows(
        this StoreWriter store, string path, Communicator ranks, long rows, int columns, long[] numbers,
        Action<int, Span<double>> fill)
    {
        store.AddSlabs(path, rows, columns, columns == 0 ? [] : Slabs());

        IEnumerable<double[]> Slabs()
        {
            int slabRows = Math.Max(1, SlabValues / columns), next = 0;
            for (long first = 0; first < rows; first += slabRows)
            {
                int start = next;
                while (next < numbers.Length && numbers[next] < first + slabRows)
                    next++;
                double[] mine = new double[(next - start) * columns];
                for (int row = start; row < next; row++)
                    fill(row, mine.AsSpan((row - start) * columns, columns));
                long[] gatheredNumbers = ranks.Gather<long>(numbers.AsSpan(start..next));
                double[] gathered = ranks.Gather<double>(mine);
                double[] slab = new double[ranks.Rank == 0 ? Math.Min(slabRows, rows - first) * columns : 0];
                for (int row = 0; row < gatheredNumbers.Length; row++)
                    Array.Copy(gathered, row * columns, slab, (gatheredNumbers[row] - first) * columns, columns);
                yield return slab;
            }
        }
    }

    /// <summary>
    /// Adds vectors of one field's nodal values, as a row for each node holding [vector·components + component].
    /// </summary>
    public static void AddNodal(this StoreWriter store, string path, DistributedMesh mesh, int field, Matrix vectors)
    {
        NodeSpace nodes = mesh.Part.Nodes(Field.SpaceOf(field));
        int components = mesh.Part.Components(Field.SpaceOf(field));
        store.AddRows(path, mesh.Ranks, nodes.Total, vectors.Rows * components, nodes.Canonical[..nodes.Owned], (node, row) =>
        {
            for (int vector = 0; vector < vectors.Rows; vector++)
                vectors[vector].Slice(node * components, components).CopyTo(row[(vector * components)..]);
        });
    }

    /// <summary>Collective and atomic. Every rank must have added the same tables of rows in the same order.</summary>
    public static void Save(this StoreWriter store, string path, Communicator ranks)
    {
        if (ranks.Rank == 0)
            AtomicFile.Write(path, store.WriteTo);
        else
            store.SupplySlabs();
        ranks.Barrier();
    }
}
