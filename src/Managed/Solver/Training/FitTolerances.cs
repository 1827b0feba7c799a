using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>
/// How closely a model's bases, rules and Newton iterations are made, each as the factor by which it is closer than at first.
/// The errors of the three are measured apart, and each is tightened by the factor by which it is over its budget.
/// </summary>
internal sealed record FitTolerances(TrainingProblem Problem, (double U, double P, double T) Bases, double Rules, double Newton)
{
    // The first tolerances on the projections of u, p and T, as fractions of the basis's budget. In undrained rock p follows
    // the volumetric strain, so u must be far closer than its own error asks.
    private static readonly (double U, double P, double T) FirstPod = (0.06, 0.3, 0.2);

    // A rule is fitted in the mean over the runs, and its error at the worst of them is larger by about the inverse of this.
    private const double MeanOverWorst = 0.625;

    // A model that fails gives no measure of its error, and a large error is not in proportion to the tolerance.
    private const double MostAtOnce = 4;

    // A rule's error is predicted with the initial tangent, so this many times more shows that the true one differs.
    private const double FarOff = 10;

    // Beyond this the archive's own error counts in a basis, and a rule is nearly the mesh's.
    private const double MostInAll = 250;

    /// <summary>An attempt that leaves more than this fraction of the error has not found its cause.</summary>
    public const double Stall = 0.9;

    /// <inheritdoc cref="TrainingProblem.LosesStiffness"/>
    public bool LosesStiffness { get; private init; }

    /// <summary>On each field's projection error.</summary>
    public double[] OfPod => Array.ConvertAll(
        [FirstPod.U / Bases.U, FirstPod.P / Bases.P, FirstPod.T / Bases.T],
        fraction => Problem.Settings.PodTolerance ?? fraction * Budget.Basis);

    /// <summary>On the error that a rule is predicted to cause.</summary>
    public double OfRules => Problem.Settings.QuadratureTolerance ?? MeanOverWorst * Budget.Rule / Rules;

    private ErrorBudget Budget => Problem.Budget;

    public static FitTolerances First(TrainingProblem problem) => new(problem, (1, 1, 1), 1, 1);

    /// <summary>Equal to these if nothing is left to tighten.</summary>
    /// <param name="comparisons">Of a model with these tolerances, at its own solves.</param>
    /// <param name="ofRules">The error that its rules cause.</param>
    /// <param name="ofNewton">The error that Newton's method leaves.</param>
    /// <param name="before">The error of the attempt before; NaN if there was none.</param>
    public FitTolerances Tightened(Comparison[] comparisons, double ofRules, double ofNewton, double before)
    {
        // A model with other rules may fail, but the true rules cannot cause more than the whole error.
        double error = comparisons.Max(each => each.Worst);
        ofRules = Math.Min(ofRules, error);

        // The errors are independent, so their squares add. What the others may account for says nothing of the basis.
        double ofOthers = double.Hypot(ofRules, ofNewton);
        double ofBases = error > ofOthers ? Math.Sqrt(error * error - ofOthers * ofOthers) : 0;

        // A rule of very few points may be its own finer rule. So an error that the last attempt left counts against it too.
        bool hasStalled = error > Stall * before;
        double againstRules = hasStalled ? Math.Max(ofRules, error) : ofRules;
        double rules = Problem.Settings.QuadratureTolerance is null ? Closer(Rules, againstRules / Budget.Rule) : Rules;

        // While the rules cause most of the error, the rest is a difference of two rough figures, and no reason for more modes.
        ofBases = rules > Rules && ofRules > ofBases && !hasStalled ? 0 : ofBases;
        return this with
        {
            Bases = Problem.Settings.PodTolerance is not null ? Bases : (
                Closer(Bases.U, Excess(Math.Max(ErrorFrom(Field.Displacement), ErrorFrom(Field.Pressure)))),
                Closer(Bases.P, Excess(ErrorFrom(Field.Pressure))), Closer(Bases.T, Excess(ErrorFrom(Field.Temperature)))),
            Rules = rules,

            // A run that fails is not mended by asking more of Newton's method.
            Newton = double.IsFinite(ofNewton) ? Closer(Newton, ofNewton / Budget.Newton) : Newton,

            LosesStiffness = LosesStiffness || ofRules > FarOff * Budget.Rule,
        };

        // Every field's modes have some effect on the others' errors, so all get a little closer.
        double Excess(double ofField) => Math.Max(Math.Min(ofField, ofBases) / Budget.Basis, Math.Cbrt(ofBases / Budget.Basis));

        double ErrorFrom(int field) => comparisons.Max(each => (each.OutputErrors ?? [])
            .Where((_, output) => FieldOf(output) == field).Append(each.Errors[field])
            .Max(value => double.IsNaN(value) ? double.PositiveInfinity : value));
    }

    /// <summary>The field whose modes a quantity needs most. Darcy's flux is the gradient of p.</summary>
    public static int FieldOf(QuantityOfInterest quantity) => quantity.Outflow?.Field ?? (
        quantity.Outputs.Any(output => PointOutputs.FollowsPressure(output)
            || output is PointOutputs.Pressure or (>= PointOutputs.DarcyFlux and < PointOutputs.Permeability)) ? Field.Pressure
        : quantity.Outputs is [PointOutputs.Temperature] ? Field.Temperature
        : Field.Displacement);

    private static double Closer(double factor, double excess) =>
        Math.Min(factor * Math.Clamp(excess, 1, MostAtOnce), MostInAll);

    /// <summary>The field that one of the <see cref="OutputScales"/> comes from. Stresses and the like come from u.</summary>
    private int FieldOf(int output) => output < OutputScales.Kinds
        ? (output == OutputScales.Stress ? Field.Displacement : output)
        : OutputScales.QuantityAt(Problem.Case, output) is { } quantity ? FieldOf(quantity) : Field.Pressure;
}
