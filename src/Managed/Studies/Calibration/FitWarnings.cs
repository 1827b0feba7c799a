using RomPetsc.Cases;
using static System.FormattableString;

namespace RomPetsc.Studies.Calibration;

/// <summary>The reasons not to take a fit at its word.</summary>
internal static class FitWarnings
{
    /// <summary>That of a uniform distribution over the range, which is what was known without any data.</summary>
    private const double UninformedError = 0.2887;

    /// <summary>For a pair of parameters this is a correlation of 0.98.</summary>
    private const double MostEntanglement = 5;

    private const double MostFromModel = 1.2, MostSerialCorrelation = 0.3;

    public static List<string> Of(Fit fit) => [.. OfSearch(fit), .. OfParameters(fit), .. OfResiduals(fit)];

    private static IEnumerable<string> OfSearch(Fit fit)
    {
        if (fit.Best.Stalled)
        {
            yield return "The search found no step downhill although it is not at a minimum, "
                + "so these may not be the best values. The model may fail or jump near them.";
        }
        else if (!fit.Best.Converged)
            yield return "The search ran out of iterations, so these may not be the best values.";
        if (fit.Ends.Count(end => end is null) is > 0 and int failed)
            yield return Invariant($"The model failed at {failed} of {fit.Ends.Count} starting points.");
        foreach (Iterate other in fit.Ends.OfType<Iterate>().Where(end => end.Deviance - fit.Best.Deviance < 9))
        {
            if (Indices(fit).Any(i => Math.Abs(other.Place[i] - fit.Best.Place[i]) > 4 * fit.ErrorInRange(i) + 1e-3))
            {
                var values =
                    fit.Fitted.Zip(other.Place, (parameter, place) => $"{parameter.Name} = {Wording.Of(parameter.At(place))}");
                yield return $"Quite different values fit about as well: {string.Join(", ", values)}.";
                break;
            }
        }
    }

    private static IEnumerable<string> OfParameters(Fit fit)
    {
        int[] entangled = [.. Indices(fit).Where(i => fit.Entanglement(i) > MostEntanglement)];
        if (entangled.Length > 0)
        {
            int[] partners =
                [.. entangled.Select(i => Indices(fit).Where(j => j != i).MaxBy(j => Math.Abs(fit.Correlation(i, j))))];
            double correlation = entangled.Zip(partners, fit.Correlation).MaxBy(Math.Abs);
            yield return $"The data can hardly tell {Names(fit, entangled.Union(partners).Order())} apart: "
                + Invariant($"their correlation reaches {correlation:0.000}. ")
                + "Fix one with --set, or measure another field or place.";
        }
        if (Names(fit, Indices(fit).Where(i => fit.ErrorInRange(i) > UninformedError)) is { Length: > 0 } open)
            yield return $"The data say less about {open} than the trained ranges do. Do not rely on the fit there.";
        foreach (int i in Indices(fit).Where(fit.OnBound))
        {
            yield return $"{fit.Fitted[i].Name} is at the {(fit.Best.Place[i] < 0.5 ? "lower" : "upper")} end of its range, "
                + "where standard errors do not hold. The best value may lie beyond it: widen the range and train again.";
        }
        string limited = Names(fit, Indices(fit).Where(i => fit.StandardError(i) > MostFromModel * fit.NoiseError(i)));
        if (limited.Length > 0)
        {
            yield return $"The reduced model's error is not small against the noise, and widens the standard error of {limited}. "
                + "A model trained to a smaller tolerance would get more from these data.";
        }
    }

    public static IEnumerable<string> OfResiduals(Fit fit)
    {
        if (Fit.TooLarge(fit.ChiSquared, fit.Freedom))
        {
            yield return Invariant($"The residuals are {fit.Inflation:G3} times the given standard deviations. ")
                + "The standard errors allow for that, but the case may not describe the measurements.";
        }
        foreach (var (series, excess) in fit.Data.Series.Zip(fit.Excesses).Where(each => each.Second > 1))
        {
            string name = fit.Data.Data[series[0]].Series;
            yield return Invariant($"{name} scatters {excess:G2} times as much as its weight implies. ")
                + "The standard errors allow for that; a --sigma of its own would improve the fit.";
        }

        // Residuals that the model's own error explains are smooth too, and have been allowed for.
        double[] residuals = fit.Residuals;
        string[] drifting =
        [
            .. fit.Data.Series.Where(series =>
                series.Sum(i => Math.Pow(residuals[i] * fit.Sigmas[i], 2) - Math.Pow(2 * fit.ModelErrors[i], 2)) > 0
                && series.Skip(1).Zip(series, (i, before) => residuals[i] * residuals[before]).Sum()
                    > (MostSerialCorrelation + 2 / Math.Sqrt(series.Length)) * series.Sum(i => residuals[i] * residuals[i]))
                .Select(series => fit.Data.Data[series[0]].Series),
        ];
        if (drifting.Length > 0)
        {
            yield return $"The residuals of {string.Join(", ", drifting)} follow a trend, as noise would not, "
                + "so the standard errors are too small. Check the case, and that the data are absolute and in K, Pa and m.";
        }
    }

    private static IEnumerable<int> Indices(Fit fit) => Enumerable.Range(0, fit.Fitted.Length);

    private static string Names(Fit fit, IEnumerable<int> indices) => indices.Select(i => fit.Fitted[i].Name).ToArray() switch
    {
        [_, .., var last] names => $"{string.Join(", ", names[..^1])} and {last}",
        var names => string.Concat(names),
    };
}
