using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Assembly;

/// <summary>Keeps a <see cref="StartWatch"/> at the centres of some cells, for a check that solves nothing.</summary>
internal static class SampledStart
{
    private const int MostCells = 4000, PointsInSet = 64;

    /// <summary>Collective. At the parameters' own values, for the materials whose stress is given.</summary>
    public static string[] Warnings(Domain domain)
    {
        var (binding, cells) = (domain.Binding, domain.Binding.Cells);
        var instance = new CaseInstance(binding.Case, binding.Samples.Nominal);
        var watch = new StartWatch(instance);
        foreach (var (material, _) in binding.Case.Materials.Index().Where(each => each.Item.Start.Stress is not null))
        {
            int[] own = [.. binding.Occupancy.CellsOf(material).Where(cells.IsOwn)];
            foreach (int[] some in Samples.Spread(own, MostCells).Chunk(PointsInSet))
            {
                int[] padded = [.. Enumerable.Range(0, Lanes.RoundUp(some.Length)).Select(index => some[index % some.Length])];
                Point3[] centres = Array.ConvertAll(padded, cell => cells.Centre(new Side(cell, cells.Dimension, 0)));
                Matrix extents = CellExtents.WithData(binding.Case, padded.Length, point => cells.Data(padded[point]))
                    .Slice(0, CellNodes.FirstRow(binding.Case));
                watch.Read(material, instance.InitialStates(material, centres, extents), centres);
            }
        }
        return watch.Warnings(watch.OnAllRanks(cells.Ranks), cells.Dimension);
    }
}
