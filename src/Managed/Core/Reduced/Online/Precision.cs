using RomPetsc.Cases;
using RomPetsc.Cases.Terms;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// The rule by which a run takes singles or doubles. It starts in singles, unless Newton must go below what they can resolve. A
/// window that does not converge in them is taken again in doubles, and so are the next, until their noise has become small. That
/// noise is large over very short steps, in which the pressure's steepest modes have next to no storage.
/// </summary>
internal sealed class Precision
{
    /// <summary>Rounding moves a number by up to this fraction of itself.</summary>
    public const double OfSingles = 1.0 / (1 << 24), OfDoubles = 1.0 / (1L << 53);

    // Even well-conditioned equations leave a noise of a few roundings in each update.
    private const double LeastAccuracy = 16 * OfSingles;

    // The noise is measured once, and varies about so much from one evaluation to the next.
    private const double SpreadOfNoise = 3;

    private readonly ReducedModel model;
    private readonly double accuracy;
    private readonly bool suitsEquations, startVaries;

    // For p and T: the largest value of any mode at any point. A mode has the size that is typical of its field's change.
    private readonly double[] changes = new double[Field.Count];

    /// <param name="model">What is run.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step.</param>
    public Precision(ReducedModel model, double accuracy)
    {
        (this.model, this.accuracy) = (model, accuracy);

        // What crosses a wall is its transfer coefficient times the difference of two values, which may be nearly equal.
        bool readsTransfer = model.Case.Quantities.Any(quantity => quantity.Outflow is not null)
            && model.Case.Terms.Any(term => term.Domain is TermDomain.Facets);
        suitsEquations = accuracy >= LeastAccuracy && !readsTransfer;
        foreach (PointTable table in Tables)
        {
            for (int field = Field.Pressure; field < Field.Count; field++)
            {
                ReadOnlySpan<double> modes = table.Trial[field].Values;
                for (int entry = 0; entry < modes.Length; entry += model.Strains[field].Count)
                    changes[field] = Math.Max(changes[field], Math.Abs(modes[entry]));
                startVaries |= InitialOf(table, field).Dependence.HasFlag(Dependence.Parameters);
            }
        }
        LawsMayRound = KeepsInitialState(model.Case.OwnValues);
    }

    /// <summary>Whether the laws that can run on singles do so, in the windows that take singles.</summary>
    public bool LawsMayRound { get; }

    private IEnumerable<PointTable> Tables => model.Windows.SelectMany(window => window.Equations.Points);

    /// <summary>After a window in doubles, by the noise of its last step. That is NaN if the window had no step.</summary>
    public static bool SuitsNextWindow(double noiseOfSingles, double leastTolerance) =>
        SpreadOfNoise * noiseOfSingles <= leastTolerance;

    /// <summary>Whether a run may take singles at all.</summary>
    public bool SuitsRun(double[] parameters) =>
        suitsEquations && (!LawsMayRound || !startVaries || KeepsInitialState(parameters));

    /// <summary>
    /// The laws read the initial p and T, whose rounding must be lost in the accuracy of their change. Otherwise rock at rest
    /// would seem to flow, since its hydrostatic pressure no longer balances its water's weight.
    /// </summary>
    private bool KeepsInitialState(double[] parameters)
    {
        return Tables.All(table => Keeps(table, Field.Pressure) && Keeps(table, Field.Temperature));

        bool Keeps(PointTable table, int field)
        {
            Formula initial = InitialOf(table, field);
            IEnumerable<Point3> places = table.Positions.Take(initial.Dependence.HasFlag(Dependence.Position) ? table.Count : 1);
            return changes[field] == 0
                || places.All(place => OfSingles * Math.Abs(initial.Evaluate(parameters, place)) <= accuracy * changes[field]);
        }
    }

    private Formula InitialOf(PointTable table, int field) =>
        (model.Case.Terms[table.Term].Material is { } index ? model.Case.Materials[index].Start : model.Case.Initial)[field];
}
