using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Greedy;

/// <summary>
/// Chooses the full solves that the quadrature rules are fitted to. A few corners of the ranges have several times the error
/// of the rest, so those come first. They are much alike, and the others are therefore spread over the ranges.
/// </summary>
internal sealed class QuadratureRunSelection(ParameterSpace space)
{
    /// <summary>Up to this many solves are all taken. Of more, half are, but no fewer than this.</summary>
    public const int Least = 24;

    private readonly Dictionary<double[], double> largestErrors = [];

    public void Note(IEnumerable<Comparison> comparisons)
    {
        foreach (Comparison each in comparisons)
            largestErrors[each.Parameters] = Math.Max(each.Worst, largestErrors.GetValueOrDefault(each.Parameters));
    }

    /// <summary>
    /// Two thirds are those where any model has had the largest errors. Before the first model, what the basis misses tells them.
    /// </summary>
    public IReadOnlyList<ArchivedRun> Of(IReadOnlyList<ArchivedRun> runs, Func<ArchivedRun, double> projectionError)
    {
        int count = Math.Max(Least, runs.Count / 2);
        if (runs.Count <= count)
            return runs;
        List<double[]> chosen = [.. runs
            .OrderByDescending(run => largestErrors.TryGetValue(run.Parameters, out double error) ? error : projectionError(run))
            .Take(2 * count / 3).Select(run => run.Parameters)];
        chosen.AddRange(space.Samples.SpreadOut([.. runs.Select(run => run.Parameters)], chosen, count - chosen.Count));
        return [.. runs.Where(run => chosen.Contains(run.Parameters))];
    }
}
