using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>Gives every rank the points that all have picked.</summary>
internal static class PointExchange
{
    /// <summary>
    /// Collective. A rank gives at most one table for each law, and gets one for each, in the order of <see cref="Laws"/> and
    /// then of the ranks.
    /// </summary>
    public static List<PointTable> AllGather(IReadOnlyList<PointTable> mine, Communicator ranks) =>
    [
        .. Laws(mine.Where(table => table.Count > 0).Select(table => table.Law), ranks).Select(law =>
        {
            PointTable? table = mine.SingleOrDefault(each => each.Law == law);
            Point3[] positions = ranks.AllGather<Point3>(table?.Positions);
            return new PointTable(
                law, positions, ranks.AllGather<double>(table?.Weights), Tables(table?.Trial)!, Tables(table?.Test));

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

    /// <summary>Collective. The laws that any rank has, in one order.</summary>
    public static LawKey[] Laws(IEnumerable<LawKey> mine, Communicator ranks) =>
        [.. ranks.AllGather<LawKey>([.. mine.Distinct()]).Distinct().OrderBy(law => (law.CarriedEnthalpyOnly, law.Material))];
}
