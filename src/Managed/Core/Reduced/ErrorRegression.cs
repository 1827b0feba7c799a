using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;

namespace RomPetsc.Reduced;

/// <summary>
/// Estimates some errors at any parameters from those that were measured at a few: |w·x| + s r(x), where x is one and then
/// each ranged parameter's place in its range. The weights w are a ridge regression. What a plane misses grows with the square of
/// the distance from the centre, and so does r. The spread s covers nearly every measurement when that is left out of the fit.
/// </summary>
/// <param name="Weights">A row for each error, which ends in its spread.</param>
internal sealed record ErrorRegression(Matrix Weights)
{
    // The estimate covers this fraction of the measurements. Fresh points fare better, since fewer of them are corners.
    private const double Coverage = 0.95;

    /// <summary>The errors may have signs.</summary>
    public static ErrorRegression Fit(CaseDefinition definition, IReadOnlyList<(double[] Parameters, double[] Errors)> measured)
    {
        double[][] places = [.. measured.Select(each => Features(definition, each.Parameters))];
        var regression = new RidgeRegression(places);
        return new(Matrix.FromRows(places[0].Length + 1, [.. measured[0].Errors.Select((_, output) =>
        {
            double[] errors = [.. measured.Select(each => each.Errors[output])];
            var (weights, unseen) = regression.Fit(errors, row => Remoteness(places[row]));
            var shortfalls = unseen.Select((value, row) => (Math.Abs(errors[row]) - Math.Abs(value)) / Remoteness(places[row]));
            double spread = shortfalls.Order().ElementAt((int)Math.Ceiling(Coverage * errors.Length) - 1);
            return (double[])[.. weights, Math.Max(0, spread)];
        })]));
    }

    public double[] At(CaseInstance instance)
    {
        double[] features = Features(instance.Case, instance.Parameters), errors = new double[Weights.Rows];
        for (int row = 0; row < errors.Length; row++)
            errors[row] = Math.Abs(Dense.Dot(Weights[row][..^1], features)) + Weights[row][^1] * Remoteness(features);
        return errors;
    }

    /// <summary>x.</summary>
    public static double[] Features(CaseDefinition definition, double[] parameters) =>
        [1, .. definition.Parameters.Zip(parameters).Where(each => each.First.Varies)
            .Select(each => each.First.FractionOf(each.Second) - 0.5)];

    /// <summary>r(x): a half at the centre, one on average, and two at a corner.</summary>
    public static double Remoteness(ReadOnlySpan<double> features) =>
        0.5 + 6 * Dense.Dot(features[1..], features[1..]) / Math.Max(1, features.Length - 1);
}
