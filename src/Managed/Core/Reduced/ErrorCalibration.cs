using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Turns each field's indicator η into a relative error, √(floor² + (factor·η)²), and multiplies the largest by a trend. The
/// floor stands for the error that the indicator does not see.
/// </summary>
internal sealed record ErrorCalibration(double[] Floors, double[] Factors)
{
    // The floor is this fraction of the least error, so that even there the indicator counts for as much.
    private const double FractionOfLeast = 0.7;

    /// <summary>Makes the estimate that of the fields and the outputs together. Null in formats 1 to 5.</summary>
    public ErrorTrend? Trend { get; init; }

    /// <summary>Null in formats 1 to 5.</summary>
    public ErrorBounds? Bounds { get; init; }

    /// <summary>Fits to errors that were measured against full solves, each with the indicators at its parameters.</summary>
    public static ErrorCalibration Fit(CaseDefinition definition, IReadOnlyList<Comparison> measured, double[][] indicators)
    {
        double[] floors = new double[Field.Count], factors = new double[Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            (double Indicator, double Error)[] pairs = [.. indicators.Zip(measured, (at, each) => (at[field], each.Errors[field]))
                .Where(pair => double.IsFinite(pair.Item1 + pair.Item2))];
            double least = floors[field] = FractionOfLeast * pairs.Select(pair => pair.Error).DefaultIfEmpty(double.NaN).Min();

            // A ratio of sums, so that the indicators of solves in the basis, which may be near zero, do not spoil it.
            double errors = pairs.Sum(pair => pair.Error * pair.Error - least * least);
            double squares = pairs.Sum(pair => pair.Indicator * pair.Indicator);
            factors[field] = squares > 0 ? Math.Sqrt(errors / squares) : 0;
        }
        var ofFields = new ErrorCalibration(floors, factors);
        var ratios = measured.Zip(indicators, (each, at) => (each.Parameters, each.Worst / ofFields.OfFields(at), each.InBasis));
        return ofFields with
        {
            Trend = ErrorTrend.Above(definition, ratios),
            Bounds = ErrorBounds.Of(measured, indicators.Max(ofFields.OfFields)),
        };
    }

    /// <summary>NaN if any indicator is.</summary>
    public double Estimate(CaseDefinition definition, double[] parameters, IReadOnlyList<double> indicators)
    {
        double ofFields = OfFields(indicators), estimate = ofFields * (Trend?.At(definition, parameters) ?? 1);
        return Bounds?.Apply(estimate, ofFields) ?? estimate;
    }

    /// <summary>The largest of the fields' estimates, without the trend.</summary>
    public double OfFields(IReadOnlyList<double> indicators) =>
        Enumerable.Range(0, Field.Count)
            .Select(field => double.Hypot(Floors[field], Factors[field] * indicators[field]))
            .Aggregate(Math.Max);
}
