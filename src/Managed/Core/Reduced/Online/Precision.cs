using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// The rule by which a run takes singles or doubles. It starts in singles, unless Newton must go below what they can resolve. A
/// window that does not converge in them is taken again in doubles, and so are the next, until their noise has become small. That
/// noise is large over very short steps, in which the pressure's steepest modes have next to no storage.
/// </summary>
internal static class Precision
{
    /// <summary>Rounding moves a number by up to this fraction of itself.</summary>
    public const double OfSingles = 1.0 / (1 << 24), OfDoubles = 1.0 / (1L << 53);

    // Even well-conditioned equations leave a noise of a few roundings in each update.
    private const double LeastAccuracy = 16 * OfSingles;

    // The noise is measured once, and varies about so much from one evaluation to the next.
    private const double SpreadOfNoise = 3;

    /// <summary>Whether singles may suit the tables, residuals and Jacobians of a run that Newton solves so closely.</summary>
    public static bool SuitsEquations(double accuracy) => accuracy >= LeastAccuracy;

    /// <summary>After a window in doubles, by the noise of its last step. That is NaN if the window had no step.</summary>
    public static bool SuitsNextWindow(double noiseOfSingles, double leastTolerance) =>
        SpreadOfNoise * noiseOfSingles <= leastTolerance;

    /// <summary>
    /// Whether they suit the laws too. Those read the initial p and T, whose rounding must be lost in that fraction of their
    /// change. Otherwise rock at rest would seem to flow, since its hydrostatic pressure no longer balances its water's weight.
    /// </summary>
    public static bool SuitsLaws(ReducedModel model, double accuracy)
    {
        double[] parameters = [.. model.Case.Parameters.Select(parameter => parameter.Value)];
        for (int field = Field.Pressure; field < Field.Count; field++)
        {
            double initial = 0, change = 0;
            foreach (PointTable table in model.Windows.SelectMany(window => window.Equations.Points))
            {
                for (int point = 0; point < table.Count; point++)
                {
                    initial = Math.Max(initial, Math.Abs(model.Case.Initial[field].Evaluate(parameters, table.Positions[point])));

                    // A mode has the size that is typical of its field's change.
                    ReadOnlySpan<double> modes = table.Trial[field][point];
                    for (int entry = 0; entry < modes.Length; entry += model.Strains[field].Count)
                        change = Math.Max(change, Math.Abs(modes[entry]));
                }
            }
            if (change > 0 && !(OfSingles * initial <= accuracy * change))
                return false;
        }
        return true;
    }
}
