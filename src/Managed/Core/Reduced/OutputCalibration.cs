namespace RomPetsc.Reduced;

/// <summary>
/// Turns the estimate e of the fields' error into one for each of the <see cref="OutputScales"/>: max(floor, factor·e).
/// An output's error follows the residual only loosely, so the floor is a share of the largest that was measured.
/// </summary>
/// <param name="Floors">By kind of probe column, and then by quantity.</param>
/// <param name="Factors">Likewise.</param>
/// <param name="LeastScales">The <see cref="OutputScales.Floors"/> of a prediction.</param>
internal sealed record OutputCalibration(double[] Floors, double[] Factors, double[] LeastScales)
{
    private const double ShareOfLargest = 0.7;

    // The error of a single peak may pass through zero at every solve by chance, but not that of all outputs.
    private const double ShareOfAll = 0.15;

    // Beyond this many solves that chance soon vanishes.
    private const double FewSolves = 5;

    /// <summary>Fits to errors that were measured against full solves, each with the estimate for its fields.</summary>
    public static OutputCalibration Fit(IReadOnlyList<(double Estimate, double[] Errors)> measured, double[] leastScales)
    {
        var finite = measured.Where(each => double.IsFinite(each.Estimate + each.Errors.Sum())).ToList();
        double[] floors = new double[measured[0].Errors.Length], factors = new double[floors.Length];
        double estimates = finite.Sum(each => each.Estimate * each.Estimate);
        double all = finite.Select(each => each.Errors.Max()).DefaultIfEmpty(double.NaN).Max();
        for (int output = 0; output < floors.Length; output++)
        {
            double[] errors = [.. finite.Select(each => each.Errors[output])];
            double chance = output < OutputScales.Kinds ? 1 : Math.Pow(Math.Min(1, FewSolves / errors.Length), 2);
            floors[output] = Math.Max(ShareOfLargest * errors.DefaultIfEmpty().Max(), chance * ShareOfAll * all);
            factors[output] = estimates > 0 ? Math.Sqrt(errors.Sum(error => error * error) / estimates) : 0;
        }
        return new(floors, factors, leastScales);
    }

    /// <summary>The relative errors.</summary>
    public double[] Estimate(double ofFields) => [.. Floors.Zip(Factors, (floor, factor) => Math.Max(floor, factor * ofFields))];

    /// <summary>For a model that measured no outputs: they are taken to be as accurate as its fields.</summary>
    public static OutputCalibration Unmeasured(int quantities)
    {
        int count = OutputScales.Kinds + quantities;
        return new(new double[count], [.. Enumerable.Repeat(1.0, count)], new double[OutputScales.Kinds]);
    }
}
