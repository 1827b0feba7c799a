using MathNet.Numerics.LinearAlgebra;

namespace RomPetsc.Studies.Calibration;

/// <summary>A value to be fitted.</summary>
/// <param name="Value">As measured.</param>
/// <param name="Sigma">Its standard deviation; NaN if that is to be estimated.</param>
/// <param name="Field">Estimated standard deviations are shared within a field.</param>
/// <param name="Series">The instrument. The data of a series are together, and in order of time.</param>
/// <param name="HasOffset">Whether the instrument is off by a constant that is to be fitted.</param>
internal readonly record struct Datum(double Value, double Sigma, string Field, string Series, bool HasOffset = false);

/// <summary>The function that is fitted: a value for each datum, or null where it fails.</summary>
internal delegate double[]? Forward(double[] parameters);

/// <summary>
/// The data of a fit, and the weights that they get. For any values of the function, the best offset of a series is the weighted
/// mean of its residuals. So offsets are eliminated, and the search never sees them.
/// </summary>
internal sealed class FitData
{
    private readonly double[] floors;

    /// <summary>An estimated noise is never taken to be less than the model's own error at a datum.</summary>
    public FitData(IReadOnlyList<Datum> data, double[] modelErrors)
    {
        Data = data;
        floors = [.. data.Zip(modelErrors, (datum, error) => Math.Max(error, 1e-12 * Math.Abs(datum.Value) + 1e-100))];
        IEnumerable<int> all = Enumerable.Range(0, data.Count);
        Estimated = all.Where(i => double.IsNaN(data[i].Sigma)).GroupBy(i => data[i].Field)
            .ToDictionary(field => field.Key, field => field.ToArray());
        Series = [.. all.GroupBy(i => data[i].Series).Select(series => series.ToArray())];
        WeightsInOffset = new double[data.Count];
        foreach (int[] series in Series.Where(series => data[series[0]].HasOffset))
        {
            bool areKnown = Array.TrueForAll(series, i => !double.IsNaN(data[i].Sigma));
            double Weight(int i) => areKnown ? Math.Pow(data[series[0]].Sigma / data[i].Sigma, 2) : 1;
            double total = series.Sum(Weight);
            Array.ForEach(series, i => WeightsInOffset[i] = Weight(i) / total);
        }
    }

    public IReadOnlyList<Datum> Data { get; }

    /// <summary>The indices of the data that have no standard deviation, by field.</summary>
    public Dictionary<string, int[]> Estimated { get; }

    public int[][] Series { get; }

    /// <summary>Of each datum in its series' offset; they sum to one, or are zero where there is none.</summary>
    public double[] WeightsInOffset { get; }

    /// <summary>For each series, what its instrument reads more than these values of the function.</summary>
    public double[] Offsets(double[] values) =>
        Array.ConvertAll(Series, series => series.Sum(i => WeightsInOffset[i] * (Data[i].Value - values[i])));

    /// <summary>The function's values as the instruments would read them.</summary>
    public double[] WithOffsets(double[] values)
    {
        double[] read = [.. values];
        foreach (var (series, offset) in Series.Zip(Offsets(values)))
            Array.ForEach(series, i => read[i] += offset);
        return read;
    }

    /// <summary>The weighted mean of one series' rows of the function's slopes, by which its offset falls.</summary>
    public Vector<double> MeanSlopes(int[] series, Matrix<double> slopes) =>
        Vector<double>.Build.Dense(slopes.ColumnCount, column => series.Sum(i => WeightsInOffset[i] * slopes[i, column]));

    /// <summary>The slopes of <see cref="WithOffsets(double[])"/>, from those of the function.</summary>
    public Matrix<double> WithOffsets(Matrix<double> slopes)
    {
        Matrix<double> read = slopes.Clone();
        foreach (int[] series in Series.Where(series => Data[series[0]].HasOffset))
        {
            Vector<double> mean = MeanSlopes(series, slopes);
            Array.ForEach(series, i => read.SetRow(i, slopes.Row(i) - mean));
        }
        return read;
    }

    /// <summary>The given deviations, and for the rest the root mean square of their field's residuals.</summary>
    /// <param name="values">The function's.</param>
    /// <param name="leverages">The degrees of freedom that the fit takes from each datum, once they are known.</param>
    public double[] Sigmas(double[] values, double[]? leverages = null)
    {
        double[] sigmas = [.. Data.Select(datum => datum.Sigma)], read = WithOffsets(values);
        foreach (int[] field in Estimated.Values)
        {
            double freedom = Math.Max(1, field.Sum(i => 1 - (leverages?[i] ?? 0)));
            double sigma =
                Math.Max(Math.Sqrt(field.Sum(i => Math.Pow(Data[i].Value - read[i], 2)) / freedom), field.Max(i => floors[i]));
            foreach (int i in field)
                sigmas[i] = sigma;
        }
        return sigmas;
    }

    /// <summary>Measured less computed, in standard deviations.</summary>
    public double[] Residuals(double[] values, double[] sigmas) =>
        [.. WithOffsets(values).Select((read, i) => (Data[i].Value - read) / sigmas[i])];

    /// <summary>−2 ln(likelihood), bar a constant. Unlike χ², it can be compared between fits whose weights differ.</summary>
    public double Deviance(double[] values)
    {
        double[] sigmas = Sigmas(values);
        return Residuals(values, sigmas).Sum(residual => residual * residual) + 2 * sigmas.Sum(Math.Log);
    }
}
