using MathNet.Numerics.Distributions;
using RomPetsc.Cases;

namespace RomPetsc.Studies.Sampling;

/// <summary>Seeded low-discrepancy draws from the parameters' distributions, in one or more independent sets.</summary>
internal sealed class ParameterDraws
{
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly HaltonSequence sequence;

    public ParameterDraws(IReadOnlyList<Parameter> parameters, int seed, int sets = 1)
    {
        this.parameters = parameters;
        Varying = [.. Enumerable.Range(0, parameters.Count).Where(index => parameters[index].Varies)];
        sequence = new HaltonSequence(sets * Varying.Length, seed);
    }

    /// <summary>The indices of the parameters that have a range.</summary>
    public int[] Varying { get; }

    public double[] Draw(int index, int set = 0)
    {
        double[] values = [.. parameters.Select(parameter => parameter.Value)];
        for (int i = 0; i < Varying.Length; i++)
            values[Varying[i]] = Quantile(parameters[Varying[i]], sequence.At(index, set * Varying.Length + i));
        return values;
    }

    /// <summary>The inverse of the parameter's distribution, truncated to its range.</summary>
    public static double Quantile(Parameter parameter, double share)
    {
        var (kind, mean, deviation) = parameter.Distribution;
        bool logarithmic = kind is DistributionKind.LogUniform or DistributionKind.LogNormal;
        var (low, high) = logarithmic ? (Math.Log(parameter.Low), Math.Log(parameter.High)) : (parameter.Low, parameter.High);
        double value = kind is DistributionKind.Normal or DistributionKind.LogNormal
            ? mean + deviation * TruncatedNormal((low - mean) / deviation, (high - mean) / deviation, share)
            : low + share * (high - low);
        return Math.Clamp(logarithmic ? Math.Exp(value) : value, parameter.Low, parameter.High);
    }

    private static double TruncatedNormal(double low, double high, double share)
    {
        // Only in the lower tail does the distribution function keep its digits.
        if (low > 0)
            return -TruncatedNormal(-high, -low, 1 - share);

        // Farther out it underflows, and the tail is all but exponential.
        if (high < -35)
            return high + Math.Log(double.Lerp(Math.Exp(high * (high - low)), 1, share)) / -high;
        return Normal.InvCDF(0, 1, double.Lerp(Normal.CDF(0, 1, low), Normal.CDF(0, 1, high), share));
    }
}
