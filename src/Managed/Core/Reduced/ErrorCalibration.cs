using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Turns each field's residual indicator η into a relative error: √(floor² + (factor·η)²). The floor stands for the
/// error that the indicator does not see.
/// </summary>
internal sealed record ErrorCalibration(double[] Floors, double[] Factors)
{
    // The checks are made where the model is likely to be worst, so few errors are over twice this share of the largest.
    private const double ShareOfLargest = 0.5;

    /// <summary>Fits to errors that were measured against full solves, each with its indicators.</summary>
    public static ErrorCalibration Fit(IReadOnlyList<(double[] Indicators, double[] Errors)> measured)
    {
        double[] floors = new double[Field.Count], factors = new double[Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            (double Indicator, double Error)[] pairs =
                [.. measured.Select(pair => (pair.Indicators[field], pair.Errors[field])).Where(pair =>
                    double.IsFinite(pair.Item1 + pair.Item2))];
            if (pairs.Length == 0)
            {
                floors[field] = double.NaN;
                continue;
            }
            double least = 0.7 * pairs.Min(pair => pair.Error);
            floors[field] = Math.Max(least, ShareOfLargest * pairs.Max(pair => pair.Error));

            // A ratio of sums, so that the indicators of solves in the basis, which are near zero, do not spoil it.
            double errors = pairs.Sum(pair => pair.Error * pair.Error - least * least);
            double indicators = pairs.Sum(pair => pair.Indicator * pair.Indicator);
            factors[field] = indicators > 0 ? Math.Sqrt(errors / indicators) : 0;
        }
        return new(floors, factors);
    }

    /// <summary>The largest of the fields' estimates. NaN if any is.</summary>
    public double Estimate(IReadOnlyList<double> indicators) =>
        Enumerable.Range(0, Field.Count)
            .Select(field => double.Hypot(Floors[field], Factors[field] * indicators[field]))
            .Aggregate(Math.Max);
}
