using RomPetsc.Collectives;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>
/// Turns the pieces in which a mesh was read into a compact part for each rank, with its <see cref="Overlap"/>.
/// </summary>
internal static class Distribution
{
    // With fewer cells for each rank, the cuts do not matter, and partitioners may fail.
    private const int LeastForGraph = 500;

    /// <summary>Collective. The cells get their canonical numbers.</summary>
    public static Mesh Of(Mesh mesh, Box bounds)
    {
        ICommunicator ranks = mesh.Ranks;
        mesh = MortonOrder.Number(mesh, bounds);
        if (ranks.Size == 1)
            return mesh;

        // A graph partitioner needs far less time and memory if each rank starts with a compact part.
        mesh = mesh.MoveCells(Bisection.Of(mesh, bounds));
        if (ranks.PartitionsGraphs && mesh.CellCount() >= (long)LeastForGraph * ranks.Size)
        {
            var (starts, neighbours) = DualGraph.Of(mesh);
            mesh = mesh.MoveCells(ranks.PartitionGraph(starts, neighbours));
        }
        mesh = Overlap.Add(mesh);
        return mesh with { Data = [.. mesh.Data.Select(values => OfCells(mesh, values))] };
    }

    /// <summary>Element data is not moved with the cells, but fetched once they have arrived.</summary>
    private static Dictionary<long, double> OfCells(Mesh mesh, IReadOnlyDictionary<long, double> kept)
    {
        long[] tags = SortedKeys.Of(mesh.OfCells((set, element) => set.Tags[element]));
        (bool IsGiven, double Value)[] answers =
            new Scatter(mesh.Ranks, Array.ConvertAll(tags, tag => Mesh.KeeperOf(tag, mesh.Ranks)))
                .Ask(tags, tag => (kept.TryGetValue(tag, out double value), value));
        return tags.Zip(answers).Where(each => each.Second.IsGiven).ToDictionary(each => each.First, each => each.Second.Value);
    }
}
