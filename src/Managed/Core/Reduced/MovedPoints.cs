using RomPetsc.Assembly;
using RomPetsc.Numerics;

namespace RomPetsc.Reduced;

/// <summary>
/// The rows that say how some points lie on each geometry of a moving mesh. For one geometry after another they are the ratio of
/// the weight to that on the first, the position, and the extents.
/// </summary>
internal static class MovedPoints
{
    private const int Ratio = 0, Position = 1, Extents = 4, Rows = 10;

    public static int Geometries(Matrix moves) => moves.Rows / Rows;

    /// <summary>From the same points on each geometry.</summary>
    public static Matrix Of(IReadOnlyList<PointSet> geometries)
    {
        var all = new Matrix(geometries.Count * Rows, geometries[0].Points);
        foreach (var (index, set) in geometries.Index())
        {
            Matrix own = all.Slice(index * Rows, Rows);
            for (int point = 0; point < set.Points; point++)
            {
                own[Ratio, point] = geometries[0].Weights[point] is not 0 and var first ? set.Weights[point] / first : 1;
                for (int axis = 0; axis < 3; axis++)
                    own[Position + axis, point] = set.Positions[point][axis];
            }
            set.Extents?.Slice(0, Rows - Extents).Values.CopyTo(own.Values[(Extents * set.Points)..]);
        }
        return all;
    }

    /// <summary>
    /// Where they may hold <see cref="CellNodes"/>, those of one geometry after another. Otherwise the first's.
    /// </summary>
    public static Matrix? ExtentsOf(IReadOnlyList<PointSet> geometries) => geometries[0].Extents?.Rows > Rows - Extents
        ? Matrix.Stack(geometries[0].Points, [.. geometries.Select(each => each.Extents!)])
        : geometries[0].Extents;

    /// <summary>
    /// Puts a set where a weighted sum of the geometries has it. The weights of its points are given for the first.
    /// </summary>
    public static void Place(Matrix moves, ReadOnlySpan<double> shares, double[] firstWeights, PointSet set)
    {
        var sum = new Matrix(Rows, set.Points);
        Dense.AddRowCombination(shares, moves.Values, sum.Values);
        for (int point = 0; point < set.Points; point++)
        {
            set.Weights[point] = sum[Ratio, point] * firstWeights[point];
            set.Positions[point] = new(sum[Position, point], sum[Position + 1, point], sum[Position + 2, point]);
        }

        // Rows beyond the extents of the cell stay as they are.
        if (set.Extents is { } extents)
            sum.Slice(Extents, Rows - Extents).Values.CopyTo(extents.Values);
    }
}
