using RomPetsc.Discretisation;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Distributed;

/// <summary>Writes one file from all ranks, in an order that does not depend on them.</summary>
internal static class RankFiles
{
    /// <summary>
    /// Adds vectors of one field's nodal values, as a row for each node holding [vector·components + component].
    /// </summary>
    public static void AddNodal(this StoreWriter store, string path, DistributedMesh mesh, int field, Matrix vectors)
    {
        NodeSpace nodes = mesh.Part.Nodes(Field.SpaceOf(field));
        int components = mesh.Part.Components(Field.SpaceOf(field));
        store.Add(path, new SharedTable(nodes.Total, vectors.Rows * components, nodes.Canonical[..nodes.Owned], (node, row) =>
        {
            for (int vector = 0; vector < vectors.Rows; vector++)
                vectors[vector].Slice(node * components, components).CopyTo(row[(vector * components)..]);
        }));
    }

    /// <summary>Collective and atomic. Every rank must have added the same shared tables in the same order.</summary>
    public static void Save(this StoreWriter store, string path, Communicator ranks)
    {
        // NFS remembers for a minute which file a name stood for. So the ranks open this one by a name that is new.
        string partial = AtomicFile.PartialOf(path);
        string shared = FormattableString.Invariant($"{partial}-{ranks.AllGather<long>([Random.Shared.NextInt64()])[0]:x}");
        if (ranks.Rank > 0)
        {
            Fill([]);
        }
        else
        {
            AtomicFile.Write(path, stream =>
            {
                var (length, starts) = store.WriteOutline(stream);
                stream.Dispose();
                RemoveLeftovers(partial);
                File.Move(partial, shared);
                try
                {
                    Fill([length, .. starts]);
                }
                finally
                {
                    File.Move(shared, partial);
                }
            });
        }
        ranks.Barrier();

        void Fill(long[] outline)
        {
            outline = ranks.AllGather<long>(outline);
            using var file = new StripedFile(shared, outline[0], ranks);
            foreach (var (table, start) in store.SharedTables.Zip(outline[1..]))
                file.Write(table, start);
            file.Seal();
        }
    }

    /// <summary>Those of runs that were killed as they wrote.</summary>
    private static void RemoveLeftovers(string partial)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(partial))!;
        foreach (string leftover in Directory.GetFiles(folder, Path.GetFileName(partial) + "-*"))
            File.Delete(leftover);
    }
}
