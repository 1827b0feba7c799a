using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>Gives every rank the points that all have picked.</summary>
internal static class PointExchange
{
    /// <summary>
    /// Collective. One table for each of the <see cref="Terms"/>, with its points in the order of the ranks and of their tables.
    /// </summary>
    public static List<PointTable> AllGather(IReadOnlyList<PointTable> mine, Communicator ranks) =>
    [
        .. Terms(mine.Where(table => table.Count > 0).Select(table => table.Term), ranks).Select(term =>
        {
            PointTable[] parts = [.. mine.Where(each => each.Term == term)];
            PointTable? table = parts.Length > 0 ? PointTable.Join(parts) : null;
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
