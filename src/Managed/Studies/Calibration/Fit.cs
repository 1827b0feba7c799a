using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Cases;

namespace RomPetsc.Studies.Calibration;

/// <summary>What an instrument reads more than the function, with its standard error.</summary>
internal sealed record SensorOffset(string Series, double Value, double StandardError);

/// <summary>The best fit, and how well the data determine it, from the function's slopes there.</summary>
internal sealed class Fit
{
    /// <summary>In ranges. Beyond it, a standard error tells of nothing but the rounding in the slopes.</summary>
    private const double LargestError = 100;

    private readonly Matrix<double> curvature, inverse, noiseCovariance, covariance;

    public Fit(Parameter[] fitted, FitData data, Iterate best, Matrix<double> slopes, double[] modelErrors)
    {
        (Fitted, Data, Best, ModelErrors) = (fitted, data, best, modelErrors);
        Matrix<double> asRead = data.WithOffsets(slopes), weighted = Weigh(asRead, data.Sigmas(best.Values));
        double[] leverages =
        [
            .. (weighted * Inverse(weighted.TransposeThisAndMultiply(weighted))).PointwiseMultiply(weighted).RowSums()
                .Zip(data.WeightsInOffset, (ofParameters, ofOffset) => ofParameters + ofOffset),
        ];
        Sigmas = data.Sigmas(best.Values, leverages);
        Residuals = data.Residuals(best.Values, Sigmas);

        // Given deviations that prove too small are scaled up to the residuals; they are never scaled down.
        int[] given = [.. Enumerable.Range(0, Sigmas.Length).Where(i => !double.IsNaN(data.Data[i].Sigma))];
        (ChiSquared, Freedom) = (given.Sum(i => Residuals[i] * Residuals[i]), given.Sum(i => 1 - leverages[i]));
        Inflation = Freedom < 0.5 ? 1 : Math.Sqrt(Math.Max(1, ChiSquared / Freedom));
        double[] noise = [.. Sigmas];
        foreach (int i in given)
            noise[i] *= Inflation;

        weighted = Weigh(asRead, noise);
        curvature = weighted.TransposeThisAndMultiply(weighted);
        inverse = Inverse(curvature);
        Matrix<double> gains = weighted * inverse;

        // A series that is clearly noisier than its weights say adds the excess, in proportion to its pull on the estimates.
        Excesses = [.. data.Series.Select(series => Excess(series, noise, leverages))];
        noiseCovariance = inverse + Shares(gains, Excesses.Select(excess => excess * excess - 1));

        // The model's error does not average out. In each series it is given the shape that moves an estimate most, which by
        // Cauchy–Schwarz adds |error/σ|² times that series' share of the covariance; the series are taken as independent.
        covariance = noiseCovariance
            + Shares(gains, data.Series.Select(series => series.Sum(i => Math.Pow(modelErrors[i] / noise[i], 2))));

        Offsets =
        [
            .. from each in data.Series.Zip(data.Offsets(best.Values))
               let series = each.First
               where data.Data[series[0]].HasOffset
               let mean = data.MeanSlopes(series, slopes)
               let ofNoise = series.Sum(i => Math.Pow(data.WeightsInOffset[i] * noise[i], 2))
               let ofModel = series.Sum(i => data.WeightsInOffset[i] * modelErrors[i])
               select new SensorOffset(
                   data.Data[series[0]].Series, each.Second, Math.Sqrt(ofNoise + ofModel * ofModel + mean * covariance * mean)),
        ];
    }

    /// <summary>All of them, fitted or not.</summary>
    public required double[] Parameters { get; init; }

    /// <summary>Of the descent from each starting point; null where the function failed.</summary>
    public required IReadOnlyList<Iterate?> Ends { get; init; }

    /// <summary>The members below take indices into this list.</summary>
    public Parameter[] Fitted { get; }

    public FitData Data { get; }

    public Iterate Best { get; }

    /// <summary>For each datum, given or estimated.</summary>
    public double[] Sigmas { get; }

    /// <inheritdoc cref="FitData.Residuals"/>
    public double[] Residuals { get; }

    public double[] ModelErrors { get; }

    /// <summary>Of the series that have one.</summary>
    public SensorOffset[] Offsets { get; }

    /// <summary>Of the data whose deviations were given.</summary>
    public double ChiSquared { get; }

    /// <summary>The degrees of freedom of <see cref="ChiSquared"/>.</summary>
    public double Freedom { get; }

    /// <summary>The factor on the given deviations in the standard errors.</summary>
    public double Inflation { get; }

    /// <summary>For each series, how many times noisier it is than its weights say; 1 unless chance cannot explain it.</summary>
    public double[] Excesses { get; }

    public double Value(int index) => Fitted[index].At(Best.Place[index]);

    public bool OnBound(int index) => Best.Place[index] is < 1e-6 or > 1 - 1e-6;

    /// <summary>The standard error as a fraction of the range, on the parameter's own scale.</summary>
    public double ErrorInRange(int index) => Math.Sqrt(covariance[index, index]);

    /// <summary>From the noise and the model's error. Infinite if the data say nothing of the parameter.</summary>
    public double StandardError(int index) => InUnits(index, covariance);

    /// <summary>What the standard error would be with an exact model.</summary>
    public double NoiseError(int index) => InUnits(index, noiseCovariance);

    public double Correlation(int first, int second) =>
        first == second ? 1 : Math.Clamp(covariance[first, second] / (ErrorInRange(first) * ErrorInRange(second)), -1, 1);

    /// <summary>How many times smaller the standard error would be if all other parameters were known.</summary>
    public double Entanglement(int index) => Math.Sqrt(inverse[index, index] * curvature[index, index]);

    /// <summary>Whether a χ² is above its 99.9 % quantile.</summary>
    public static bool TooLarge(double chiSquared, double freedom) =>
        freedom >= 0.5 && SpecialFunctions.GammaLowerRegularized(freedom / 2, chiSquared / 2) > 0.999;

    private static Matrix<double> Weigh(Matrix<double> slopes, double[] sigmas) =>
        slopes.MapIndexed((row, _, slope) => slope / sigmas[row]);

    /// <summary>A direction that the data do not see gets a huge variance, where a pseudo-inverse would give it none.</summary>
    private static Matrix<double> Inverse(Matrix<double> symmetric)
    {
        var eigen = symmetric.Evd(Symmetricity.Symmetric);
        Matrix<double> scaled =
            eigen.EigenVectors.MapIndexed((_, column, entry) => entry / Math.Max(eigen.EigenValues[column].Real, 1e-8));
        return scaled.TransposeAndMultiply(eigen.EigenVectors);
    }

    private double Excess(int[] series, double[] noise, double[] leverages)
    {
        double squares = series.Sum(i => Math.Pow(Residuals[i] * Sigmas[i] / noise[i], 2));
        double freedom = series.Sum(i => 1 - leverages[i]);
        return TooLarge(squares, freedom) ? Math.Sqrt(squares / freedom) : 1;
    }

    /// <summary>The sum of each series' share of the covariance, times its factor.</summary>
    private Matrix<double> Shares(Matrix<double> gains, IEnumerable<double> factors)
    {
        Matrix<double> scaled = gains.Clone();
        foreach (var (series, factor) in Data.Series.Zip(factors))
        {
            foreach (int i in series)
                scaled.SetRow(i, Math.Sqrt(factor) * gains.Row(i));
        }
        return scaled.TransposeThisAndMultiply(scaled);
    }

    private double InUnits(int index, Matrix<double> variances)
    {
        Parameter parameter = Fitted[index];
        double error = Math.Sqrt(variances[index, index]);
        return error > LargestError
            ? double.PositiveInfinity
            : error * (parameter.LogScale
                ? Value(index) * Math.Log(parameter.High / parameter.Low)
                : parameter.High - parameter.Low);
    }
}
