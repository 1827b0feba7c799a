using RomPetsc.Cases;

namespace RomPetsc.Reduced;

/// <summary>
/// Turns the estimate e of the <see cref="ErrorCalibration"/> into one for each of the <see cref="OutputScales"/>:
/// max(floor, factor·e). Only models of formats 2 to 5 have floors.
/// </summary>
/// <param name="Floors">In the order of the scales.</param>
/// <param name="Factors">Likewise.</param>
/// <param name="LeastScales">The <see cref="OutputScales.Floors"/> of a prediction.</param>
internal sealed record OutputCalibration(double[] Floors, double[] Factors, double[] LeastScales)
{
    // The error of a single peak may pass through zero at every solve by chance, so it counts as this fraction of the estimate.
    private const double LeastFactor = 0.15;

    // Most solves are in the basis, whose modes are weighted to hold their outputs.
    private const double Margin = 1.5;

    // Beyond this many solves that chance soon vanishes.
    private const double FewSolves = 5;

    /// <summary>Each factor is the largest ratio that was measured against full solves, and at most one.</summary>
    public static OutputCalibration Fit(IReadOnlyList<(double Estimate, double[] Errors)> measured, double[] leastScales)
    {
        var finite = measured.Where(each => each.Estimate > 0 && double.IsFinite(each.Estimate + each.Errors.Sum())).ToList();
        double least = LeastFactor * Math.Pow(Math.Min(1, FewSolves / finite.Count), 2);
        double[] factors = [.. measured[0].Errors.Select((_, output) =>
            Math.Clamp(Margin * finite.Select(each => each.Errors[output] / each.Estimate).DefaultIfEmpty(1).Max(), least, 1))];
        return new(new double[factors.Length], factors, leastScales);
    }

    /// <summary>The relative errors.</summary>
    public double[] Estimate(double ofFields) => [.. Floors.Zip(Factors, (floor, factor) => Math.Max(floor, factor * ofFields))];

    /// <summary>For a model that measured no outputs: they are taken to be as accurate as its fields.</summary>
    public static OutputCalibration Unmeasured(CaseDefinition definition)
    {
        int count = OutputScales.CountIn(definition);
        return new(new double[count], [.. Enumerable.Repeat(1.0, count)], new double[OutputScales.Kinds]);
    }
}
