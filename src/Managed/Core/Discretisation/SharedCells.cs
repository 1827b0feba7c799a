using RomPetsc.Collectives;

namespace RomPetsc.Discretisation;

/// <summary>
/// Questions about cells and sides of the whole mesh. A side counts on the rank that owns its cell, so the answers do not depend
/// on the ranks. All is collective.
/// </summary>
internal static class SharedCells
{
    // More than a cell has sides of one dimension.
    private const int SidesOfDimension = 16;

    /// <summary>What the owner of the cell with this canonical number makes of it.</summary>
    public static T AtOwner<T>(this CellTable cells, long id, Func<int, T> value)
        where T : unmanaged =>
        cells.Ranks.AllGather<T>(cells.Find(id) is >= 0 and var cell && cells.IsOwn(cell) ? [value(cell)] : [])[0];

    /// <summary>For each of some cells with a number attached, what its owner makes of the two.</summary>
    public static T[] AskOwners<T>(this CellTable cells, (int Cell, int Number)[] questions, Func<int, int, T> answer)
        where T : unmanaged =>
        new Scatter(cells.Ranks, Array.ConvertAll(questions, each => cells.Owner(each.Cell))).Ask(
            Array.ConvertAll(questions, each => (Id: cells.Id(each.Cell), each.Number)),
            each => answer(cells.Find(each.Id), each.Number));

    public static long CountOnAllRanks(this CellTable cells, IEnumerable<Side> sides) =>
        cells.Ranks.Sum(sides.Count(side => cells.IsOwn(side.Cell)));

    /// <summary>
    /// Those of the sides that are this rank's, each with its place among those of all ranks; and how many those are.
    /// </summary>
    public static ((Side Side, long Place)[] Own, long Count) InOrder(this CellTable cells, IEnumerable<Side> sides)
    {
        Side[] own = [.. sides.Where(side => cells.IsOwn(side.Cell))];
        var (places, count) = cells.Ranks.Places(
            Array.ConvertAll(own, side => (cells.Id(side.Cell) * 4 + side.Dimension) * SidesOfDimension + side.Index));
        return ([.. own.Zip(places)], count);
    }

    /// <summary>The values at up to so many of the sides, taken at even intervals.</summary>
    public static T[] Spread<T>(this CellTable cells, IEnumerable<Side> sides, int most, Func<Side, IEnumerable<T>> values)
        where T : unmanaged
    {
        var (own, count) = cells.InOrder(sides);
        HashSet<long> chosen = [.. Samples.Spread(count, most)];
        return
        [
            .. cells.Ranks
                .AllGather(own.Where(each => chosen.Contains(each.Place))
                    .SelectMany(each => values(each.Side), (each, value) => (each.Place, value)))
                .OrderBy(each => each.Place).Select(each => each.value),
        ];
    }

    /// <summary>The numbers in the file of some cells, on all ranks. Refined cells have that of their parent.</summary>
    public static long[] TagsOnAllRanks(this CellTable cells, IEnumerable<int> some) =>
        [.. cells.Ranks.AllGather(some.Select(cells.Tag).Distinct()).Distinct()];
}
