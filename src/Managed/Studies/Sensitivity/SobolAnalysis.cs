using MathNet.Numerics.Statistics;
using RomPetsc.Cases;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Sensitivity;

/// <summary>The indices of one output, for each parameter that varies. They are NaN if the output is constant.</summary>
/// <param name="Groups">How many groups of runs they rest on.</param>
/// <param name="Mean">Of the output.</param>
/// <param name="Deviation">Likewise; zero if it varies by no more than rounding.</param>
/// <param name="First">The share of the variance that the parameter causes alone.</param>
/// <param name="Total">That share, together with all of its interactions.</param>
internal sealed record SobolIndices(int Groups, double Mean, double Deviation, Estimate[] First, Estimate[] Total)
{
    // The intervals rest on the central limit theorem, which needs about this many terms of like size.
    private const int LeastEffectiveGroups = 30;

    // An interval that is wider than this cannot tell a leading parameter from a minor one.
    private const double WidestInterval = 0.5;

    /// <summary>
    /// Kish's effective size of the sum that gives the variance. It is small where a few extreme runs make up most of it.
    /// </summary>
    public double EffectiveGroups { get; init; } = Groups;

    public bool HaveConverged =>
        EffectiveGroups >= LeastEffectiveGroups && First.Concat(Total).All(index => index.High - index.Low <= WidestInterval);
}

/// <summary>
/// Sobol's indices of any function of the parameters: evaluate it at the <see cref="Points"/>, and add its outputs in order.
/// A group of points is two independent draws A and B, and for each parameter i the point Aᵢ: A with B's value of i.
/// </summary>
internal sealed class SobolAnalysis(IReadOnlyList<Parameter> parameters, int outputs, int groups, int seed)
{
    private const double Rounding = 1e-12;

    private readonly ParameterDraws draws = new(parameters, seed, sets: 2);
    private readonly List<double>[] values = [.. Enumerable.Range(0, outputs).Select(_ => new List<double>())];

    /// <inheritdoc cref="ParameterDraws.Varying"/>
    public int[] Varying => draws.Varying;

    public long Runs => (long)groups * GroupSize;

    private int GroupSize => Varying.Length + 2;

    public IEnumerable<double[]> Points()
    {
        for (int group = 0; group < groups; group++)
        {
            double[] a = draws.Draw(group, 0), b = draws.Draw(group, 1);
            yield return a;
            yield return b;
            foreach (int swapped in Varying)
                yield return [.. a.Select((value, index) => index == swapped ? b[index] : value)];
        }
    }

    /// <summary>NaN marks a failure, which takes its whole group out of the estimates.</summary>
    public void Add(params ReadOnlySpan<double> results)
    {
        for (int output = 0; output < outputs; output++)
            values[output].Add(results[output]);
    }

    public SobolIndices Indices(int output)
    {
        double[][] whole = [.. values[output].Chunk(GroupSize).Where(group => Array.TrueForAll(group, double.IsFinite))];
        var (mean, deviation) = whole.SelectMany(group => group[..2]).MeanStandardDeviation();
        if (whole.Length < 2 || deviation <= Rounding * Math.Abs(mean))
        {
            Estimate[] none = [.. Varying.Select(_ => Estimate.Around(double.NaN, 0))];
            return new SobolIndices(whole.Length, mean, whole.Length < 2 ? double.NaN : 0, none, none);
        }

        // Saltelli's estimator for the first order, and Jansen's for the total. Uncentred, the first would drown in the mean.
        double[] variances = [.. whole.Select(f => (Square(f[0] - mean) + Square(f[1] - mean)) / 2)];
        return new SobolIndices(
            whole.Length, mean, deviation,
            [.. Varying.Select((_, i) => Ratio([.. whole.Select(f => (f[1] - mean) * (f[2 + i] - f[0]))], variances))],
            [.. Varying.Select((_, i) => Ratio([.. whole.Select(f => Square(f[2 + i] - f[0]) / 2)], variances))])
        { EffectiveGroups = Square(variances.Sum()) / variances.Sum(Square) };
    }

    private static double Square(double value) => value * value;

    /// <summary>The ratio of two means, with its interval by the delta method.</summary>
    private static Estimate Ratio(double[] above, double[] below)
    {
        double scale = below.Average(), ratio = above.Average() / scale;
        double deviation = above.Zip(below, (top, bottom) => (top - ratio * bottom) / scale).StandardDeviation();
        return Estimate.Around(ratio, deviation / Math.Sqrt(above.Length));
    }
}
