using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>Gives every rank the points that all have picked.</summary>
internal static class PointExchange
{
    /// <summary>
    /// Collective. A rank gives at most one table for each term, and gets one for each, in the order of <see cref="Terms"/> and
    /// then of the ranks.
    /// </summary>
    public static List<PointTable> AllGather(IReadOnlyList<PointTable> mine, Communicator ranks) =>
    [
        .. Terms(mine.Where(table => table.Count > 0).Select(table => table.Term), ranks).Select(term =>
        {
            PointTable? table = mine.SingleOrDefault(each => each.Term == term);
            Point3[] positions = ranks.AllGather<Point3>(table?.Positions);
            return new PointTable(
                term, positions, ranks.AllGather<double>(table?.Weights), Tables(table?.Trial)!, Tables(table?.Test))
            {
                Extents = Tables(table?.Extents is { } extents ? [extents] : null)?[0],
                Moves = Tables(table?.Moves is { } moves ? [moves] : null)?[0],
            };

            Matrix[]? Tables(Matrix[]? given) => (int)ranks.Max(given?.Length ?? 0) is > 0 and var fields
                ? [.. Enumerable.Range(0, fields).Select(field => Rows(given is null ? [] : given[field].Values))]
                : null;

            Matrix Rows(ReadOnlySpan<double> given)
            {
                double[] all = ranks.AllGather(given);
                return new Matrix(positions.Length, all.Length / positions.Length, all);
            }
        }),
    ];

    /// <summary>Collective. The terms that any rank has, in one order.</summary>
    public static int[] Terms(IEnumerable<int> mine, Communicator ranks) =>
        [.. ranks.AllGather<int>([.. mine.Distinct()]).Distinct().Order()];
}
