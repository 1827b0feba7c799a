using MathNet.Numerics.Distributions;
using RomPetsc.Cases;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Posterior;

/// <summary>
/// The parameters' distributions in the sampler's coordinates z = Φ⁻¹(fraction of the range). These have no bounds, and a
/// parameter that is uniform on its own scale is standard normal in them.
/// </summary>
internal sealed class Prior(IReadOnlyList<Parameter> parameters)
{
    public int Dimensions => parameters.Count;

    /// <summary>A fraction at the end of a range is moved just inside.</summary>
    public static double Coordinate(double fraction) => Normal.InvCDF(0, 1, Math.Clamp(fraction, 1e-12, 1 - 1e-12));

    public double[] Values(double[] point) => [.. parameters.Zip(point, (parameter, z) => parameter.At(Normal.CDF(0, 1, z)))];

    public double[] Draw(Random random) =>
        [.. parameters.Select(each => Coordinate(each.FractionOf(ParameterDraws.Quantile(each, random.NextDouble()))))];

    /// <summary>Bar a constant.</summary>
    public double LogDensity(double[] point) => parameters.Zip(Values(point), point).Sum(each =>
    {
        var (parameter, value, z) = each;
        var (kind, mean, deviation) = parameter.Distribution;
        bool logarithmic = kind is DistributionKind.LogUniform or DistributionKind.LogNormal;
        double score = kind is DistributionKind.Normal or DistributionKind.LogNormal
            ? ((logarithmic ? Math.Log(value) : value) - mean) / deviation
            : 0;

        // The density of a logarithm has the factor 1/value, and d(value)/d(fraction) on a log scale has the factor value.
        double jacobian = logarithmic == parameter.LogScale ? 0 : logarithmic ? -Math.Log(value) : Math.Log(value);
        return jacobian - (score * score + z * z) / 2;
    });
}
