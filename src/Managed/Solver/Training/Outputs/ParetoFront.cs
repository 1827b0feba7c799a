using RomPetsc.Numerics;

namespace RomPetsc.Training.Outputs;

/// <summary>Thins the places where a peak may fall to those that no other place beats in every run.</summary>
internal static class ParetoFront
{
    /// <summary>
    /// Each row is a place, and each column a run in which larger is better. Gives rows such that every other row is within
    /// the slack of one of them, or below it, in all columns.
    /// </summary>
    public static List<int> Of(Matrix scores, double slack)
    {
        var kept = new List<int>();

        // A row can be beaten only by one with a larger sum.
        foreach (int row in Enumerable.Range(0, scores.Rows).OrderByDescending(row => Dense.Sum(scores[row])))
        {
            if (!kept.Exists(other => Dominates(scores[other], scores[row], slack)))
                kept.Add(row);
        }
        return kept;
    }

    private static bool Dominates(ReadOnlySpan<double> one, ReadOnlySpan<double> other, double slack)
    {
        for (int run = 0; run < one.Length; run++)
        {
            if (other[run] > one[run] + slack)
                return false;
        }
        return true;
    }
}
