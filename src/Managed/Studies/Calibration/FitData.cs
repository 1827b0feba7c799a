namespace RomPetsc.Studies.Calibration;

/// <summary>A value to be fitted.</summary>
/// <param name="Value">As measured.</param>
/// <param name="Sigma">Its standard deviation; NaN if that is to be estimated.</param>
/// <param name="Field">Estimated standard deviations are shared within a field.</param>
/// <param name="Series">The instrument. The data of a series are together, and in order of time.</param>
internal readonly record struct Datum(double Value, double Sigma, string Field, string Series);

/// <summary>The function that is fitted: a value for each datum, or null where it fails.</summary>
internal delegate double[]? Forward(double[] parameters);

/// <summary>The data of a fit, and the weights that they get.</summary>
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
    }

    public IReadOnlyList<Datum> Data { get; }

    /// <summary>The indices of the data that have no standard deviation, by field.</summary>
    public Dictionary<string, int[]> Estimated { get; }

    public int[][] Series { get; }

    /// <summary>The given deviations, and for the rest the root mean square of their field's residuals.</summary>
    /// <param name="values">The function's.</param>
    /// <param name="leverages">The degrees of freedom that the fit takes from each datum, once they are known.</param>
    public double[] Sigmas(double[] values, double[]? leverages = null)
    {
        double[] sigmas = [.. Data.Select(datum => datum.Sigma)];
        foreach (int[] field in Estimated.Values)
        {
            double freedom = Math.Max(1, field.Sum(i => 1 - (leverages?[i] ?? 0)));
            double sigma =
                Math.Max(Math.Sqrt(field.Sum(i => Math.Pow(Data[i].Value - values[i], 2)) / freedom), field.Max(i => floors[i]));
            foreach (int i in field)
                sigmas[i] = sigma;
        }
        return sigmas;
    }

    /// <summary>Measured less computed, in standard deviations.</summary>
    public double[] Residuals(double[] values, double[] sigmas) =>
        [.. Data.Select((datum, i) => (datum.Value - values[i]) / sigmas[i])];

    /// <summary>−2 ln(likelihood), bar a constant. Unlike χ², it can be compared between fits whose weights differ.</summary>
    public double Deviance(double[] values)
    {
        double[] sigmas = Sigmas(values);
        return Residuals(values, sigmas).Sum(residual => residual * residual) + 2 * sigmas.Sum(Math.Log);
    }
}
