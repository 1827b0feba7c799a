using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;

namespace RomPetsc.Reduced;

/// <summary>
/// A positive factor exp(w·x) that follows the parameters. Here x is one, then each ranged parameter's place in its range, and
/// then the remoteness from the centre. Beyond the ranges it keeps the value that it has at their bounds.
/// </summary>
/// <param name="Weights">w.</param>
internal sealed record ErrorTrend(double[] Weights)
{
    // The trend lies so many deviations of the scatter above its mean. A few solves can scatter little by chance, and so it lies
    // higher still by the factor.
    private const double Deviations = 2, LeastMargin = 1.2;

    /// <summary>
    /// Fits a trend that nearly all ratios at fresh parameters stay under. Solves in the basis have smaller errors than those, so
    /// the regression gives them a level of their own.
    /// </summary>
    /// <param name="definition">Has the ranges.</param>
    /// <param name="measured">Ratios that are not positive and finite are left out.</param>
    public static ErrorTrend Above(
        CaseDefinition definition, IEnumerable<(double[] Parameters, double Ratio, bool InBasis)> measured)
    {
        var known = measured.Where(each => each.Ratio > 0 && double.IsFinite(each.Ratio)).ToList();
        if (known.Count == 0)
            return new(Array.ConvertAll(Features(definition, definition.OwnValues), _ => 0.0));
        double[] logarithms = [.. known.Select(each => Math.Log(each.Ratio))];
        double[][] rows = [.. known.Select(each => (double[])[.. Features(definition, each.Parameters), each.InBasis ? 2 : 0])];
        var (weights, unseen) = new RidgeRegression(rows).Fit(logarithms, spreadOf: _ => 1);
        double[] misses = [.. logarithms.Zip(unseen, (value, predicted) => value - predicted)];
        double[] outside = [.. misses.Where((_, row) => !known[row].InBasis)];
        weights[0] += Deviations * Math.Max(RootMeanSquare(misses), RootMeanSquare(outside)) + Math.Log(LeastMargin);
        return new(weights[..^1]);
    }

    public double At(CaseDefinition definition, double[] parameters) =>
        Math.Exp(Dense.Dot(Weights, Features(definition, parameters)));

    private static double RootMeanSquare(double[] values) => Dense.Norm(values) / Math.Sqrt(Math.Max(1, values.Length));

    private static double[] Features(CaseDefinition definition, double[] parameters)
    {
        double[] places = ErrorRegression.Features(definition, parameters);
        for (int feature = 1; feature < places.Length; feature++)
            places[feature] = Math.Clamp(places[feature], -0.5, 0.5);
        return [.. places, ErrorRegression.Remoteness(places)];
    }
}
