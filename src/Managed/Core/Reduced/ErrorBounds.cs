namespace RomPetsc.Reduced;

/// <summary>The range of the errors that a training measured, which keeps an estimate from straying far outside it.</summary>
/// <param name="Least">At an accurate solve. Rough ones skip some states in which a model is off at all parameters.</param>
/// <param name="Largest">At any solve. Training has sought the worst parameters, and few solves leave a trend uncertain.</param>
/// <param name="LargestOfFields">The largest <see cref="ErrorCalibration.OfFields"/> at any solve.</param>
internal sealed record ErrorBounds(double Least, double Largest, double LargestOfFields)
{
    // At fresh parameters, the floor of the errors and their peak exceed the measured ones by no more than about these factors.
    private const double MarginOfLeast = 1.5, MarginOfLargest = 2;

    public static ErrorBounds Of(IReadOnlyList<Comparison> measured, double largestOfFields) => new(
        measured.Where(each => !each.IsRough).Select(each => each.Worst).DefaultIfEmpty().Min(),
        measured.Max(each => each.Worst), largestOfFields);

    /// <summary>
    /// Both bounds are approached smoothly, so that estimates keep their order. The upper one rises with indicators that are
    /// larger than any that training saw.
    /// </summary>
    public double Apply(double estimate, double ofFields)
    {
        double raised = double.Hypot(estimate, MarginOfLeast * Least);
        double most = MarginOfLargest * Largest * (ofFields > LargestOfFields ? ofFields / LargestOfFields : 1);
        return Math.Pow(Math.Pow(raised, -4) + Math.Pow(most, -4), -0.25);
    }
}
