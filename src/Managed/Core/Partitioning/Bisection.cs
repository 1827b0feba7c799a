using RomPetsc.Collectives;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>Recursive coordinate bisection. All the cuts of one level are made by one sort.</summary>
internal static class Bisection
{
    /// <summary>Collective. A rank for each cell of a numbered mesh. The ranks' counts differ by at most one.</summary>
    public static int[] Of(Mesh mesh, Box bounds)
    {
        ICommunicator ranks = mesh.Ranks;
        Point3[] centres = mesh.OfCells(mesh.Centre);
        long[] ids = mesh.OfCells((set, element) => set.Id(element));
        long total = mesh.CellCount();
        (int First, int End)[] shares = Array.ConvertAll(ids, _ => (0, ranks.Size));
        for (int parts = 1; parts < ranks.Size; parts *= 2)
        {
            Box[] boxes = BoxesByFirstRank(ranks, centres, shares);
            long[] places = ranks.Places([.. ids.Select((id, cell) =>
            {
                // Rounding makes a layer of a structured mesh tie, so that a cut through the layer is clean.
                Box box = boxes[shares[cell].First];
                double along = Math.Round((centres[cell] - box.Low)[box.LongestAxis] / bounds.Tolerance);
                return ((long)shares[cell].First << 32 | (long)along, id);
            })]).Places;
            for (int cell = 0; cell < ids.Length; cell++)
            {
                var (first, end) = shares[cell];
                int middle = (first + end) / 2;
                shares[cell] = places[cell] < total * middle / ranks.Size ? (first, middle) : (middle, end);
            }
        }
        return Array.ConvertAll(shares, share => share.First);
    }

    private static Box[] BoxesByFirstRank(ICommunicator ranks, Point3[] centres, (int First, int End)[] shares)
    {
        Box[] boxes = [.. Enumerable.Repeat(Box.Empty, ranks.Size)];
        for (int cell = 0; cell < centres.Length; cell++)
            boxes[shares[cell].First] = boxes[shares[cell].First].With(centres[cell]);
        Box[] ofThisRank = ranks.AllToAll(boxes, Array.ConvertAll(boxes, _ => 1)).Items;
        return ranks.AllGather([ofThisRank.Aggregate((one, other) => one.With(other))]);
    }
}
