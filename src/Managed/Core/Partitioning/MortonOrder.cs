using RomPetsc.Collectives;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>
/// Numbers the cells along a Morton curve, so that neighbours in space are near in memory. Files rest on these numbers, which
/// must therefore never change.
/// </summary>
internal static class MortonOrder
{
    private const int Bits = 21;

    /// <summary>Collective. The mesh, with those numbers as its cells' <see cref="ElementSet.Ids"/>.</summary>
    public static Mesh Number(Mesh mesh, Box bounds)
    {
        long[] codes = mesh.OfCells((set, element) => Code(mesh.Centre(set, element), bounds));
        long[] numbers = mesh.Ranks.Size > 1 && mesh.Ranks.Places(codes) is var (places, count) && count == mesh.CellCount()
            ? places
            : OnOneRank(mesh, codes);
        int end = 0, dimension = mesh.Dimension;
        return mesh with
        {
            Sets = [.. mesh.Sets.Select(set =>
                set.Dimension == dimension ? set with { Ids = numbers[end..(end += set.Count)] } : set)],
        };
    }

    /// <summary>
    /// Cells within 5e-7 of the mesh's size may share a code. Their order is what this sort makes of that in the file.
    /// </summary>
    private static long[] OnOneRank(Mesh mesh, long[] codes)
    {
        const int IdBits = 44;
        var scatter = new Scatter(mesh.Ranks, new int[codes.Length]);
        long[] inFile = scatter.Forward([.. mesh.CellSets().SelectMany(
            (set, index) => Enumerable.Range(0, set.Count).Select(element => (long)index << IdBits | set.Id(element)))]);
        int[] order = [.. Enumerable.Range(0, inFile.Length)];
        Array.Sort(inFile, order);
        long[] all = scatter.Forward(codes), numbers = new long[order.Length];
        Array.Sort(Array.ConvertAll(order, cell => all[cell]), order);
        for (int number = 0; number < order.Length; number++)
            numbers[order[number]] = number;
        return scatter.Reverse(numbers);
    }

    private static long Code(Point3 point, Box bounds)
    {
        var scaled = ((1 << Bits) - 1) / bounds.Size * (point - bounds.Low);
        long x = (long)scaled.X, y = (long)scaled.Y, z = (long)scaled.Z, code = 0;
        for (int bit = Bits - 1; bit >= 0; bit--)
            code = (code << 3) | ((z >> bit & 1) << 2) | ((y >> bit & 1) << 1) | (x >> bit & 1);
        return code;
    }
}
