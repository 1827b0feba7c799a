using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Reduced;

/// <summary>
/// Probes, the places where quantities of interest may peak, and the weighted points of means and integrals, with all strain
/// components of the modes there.
/// </summary>
internal sealed record OutputTable(PointTable Points, IReadOnlyList<OutputRole> Roles)
{
    private const int PointsInBatch = 64;

    /// <summary>Laid out for SIMD.</summary>
    public IReadOnlyList<OutputGroup> Groups => field ??=
    [
        .. from point in Enumerable.Range(0, Roles.Count)
           group point by Roles[point].BatchKey into alike
           from chunk in alike.Chunk(PointsInBatch)
           select new OutputGroup(
               Points.Subset(chunk).ToBatches(StrainSet.All, PointsInBatch).Single(), [.. chunk.Select(point => Roles[point])]),
    ];

    /// <summary>Some points of a <see cref="ModalBatch"/>, each with a factor on its weight.</summary>
    public static OutputTable Pick(OutputGroup group, int[] points, Func<int, double> factorOf) => new(
        PointTable.Pick(
            (ModalBatch)group.Points, points, Array.ConvertAll(points, point => factorOf(point) * group.Points.Weights[point])),
        Array.ConvertAll(points, point => group.Roles[point]));
}

/// <summary>All that a prediction needs. Nothing in it grows with the mesh. Immutable, so threads may share one.</summary>
internal sealed record ReducedModel
{
    /// <summary>Chosen steps are fitted to the outputs, and may be this many times as long as the whole fields need.</summary>
    public const int MostCoarsening = 2;

    public required CaseDefinition Case { get; init; }

    /// <summary>The steps at the parameters' own values. The case's <see cref="CaseDefinition.Times"/> are reported.</summary>
    public required TimeGrid Grid { get; init; }

    /// <summary>Null if all runs take the steps of the <see cref="Grid"/>.</summary>
    public StepPlan? Plan { get; init; }

    /// <inheritdoc cref="RunSteps.MostBend"/>
    public double MostBend { get; init; } = double.PositiveInfinity;

    /// <summary>True in formats 1 to 4, so that those models keep their answers.</summary>
    public bool HasPeaksAtSteps { get; init; }

    public required int Dimension { get; init; }

    /// <summary>What the model was trained to; it also sets how far the reduced equations are solved.</summary>
    public required double Tolerance { get; init; }

    /// <summary>How many times more closely than that they are solved, because an output needs it.</summary>
    public double NewtonTightening { get; init; } = 1;

    /// <summary>Of the global modes, in which runs are given.</summary>
    public required ModeLayout Layout { get; init; }

    /// <summary>In order. Together they cover all steps.</summary>
    public required IReadOnlyList<TimeWindow> Windows { get; init; }

    /// <summary>The coefficients of the lifted modes.</summary>
    public required IReadOnlyList<ProjectedLoad> Lifting { get; init; }

    /// <summary>
    /// The preliminary elastic problem, which is all linear terms. Null if the initial stress is given or zero.
    /// </summary>
    public Projection? Equilibrium { get; init; }

    /// <summary>Null if the model relies on the <see cref="HierarchicalIndicator"/>.</summary>
    public ResidualIndicator? Indicator { get; init; }

    public ErrorCalibration? Calibration { get; init; }

    public OutputCalibration? OutputCalibration { get; init; }

    /// <summary>The outputs' errors in time, as fractions of their <see cref="OutputScales"/>; null if not measured.</summary>
    public ErrorRegression? TimeErrors { get; init; }

    /// <summary>Likewise those of the mesh, which are measured at the centre of the ranges.</summary>
    public double[]? MeshErrors { get; init; }

    public IReadOnlyList<OutputTable> OutputPoints { get; init; } = [];

    public IReadOnlyList<OutflowRule> Outflows { get; init; } = [];

    public StrainSet Strains => Windows[0].Equations.Strains;

    public RunSteps StepsAt(double[] parameters) =>
        RunSteps.Of(this, parameters, Plan?.At(parameters) ?? Grid) with { MostBend = MostBend };

    /// <summary>Those for a run whose whole fields are wanted. They undo the <see cref="MostCoarsening"/>.</summary>
    public RunSteps StepsOfFields(double[] parameters) =>
        StepsAt(parameters) is var steps && Case.Time.Tolerance is not null && TimeErrors is not null
            ? steps.OnHalves(steps.Grid.Halved)
            : steps;

    public (double Low, double High) TrainedRange(int index) =>
        Case.Parameters[index] is var parameter && Case.Training.Reproduction
            ? (parameter.Value, parameter.Value)
            : (parameter.Low, parameter.High);

    /// <summary>
    /// Refuses impossible parameters, and those outside the trained ranges unless they are allowed. Says whether any is outside.
    /// </summary>
    public bool Admit(
        double[] parameters, bool extrapolate, string howToAllow = "Add --extrapolate to predict there all the same.")
    {
        int[] outside = [.. OutOfRange(parameters)];
        if (outside.Length > 0 && !extrapolate)
            throw new InputException([.. outside.Select(Refusal)]);
        foreach (int index in outside.Intersect(Case.Mesh.Move?.Parameters ?? []))
        {
            if (TrainedRange(index).Low == TrainedRange(index).High)
            {
                throw new InputException($"{Case.Parameters[index].Name} moves the mesh, and the model knows only one value of "
                    + "it. Give it a range, and train again.");
            }
        }
        if (outside.Length > 0)
            CaseChecks.CheckAt(Case, parameters, Dimension);
        return outside.Length > 0;

        Diagnostic Refusal(int index)
        {
            var (low, high) = TrainedRange(index);
            string given = Invariant($"{Case.Parameters[index].Name} = {parameters[index]:G10}");
            return new(default, Invariant($"{given} is outside the trained range, {low:G10} to {high:G10}."), howToAllow);
        }
    }

    /// <summary>The parameters that lie outside their trained ranges, by more than a file's rounding.</summary>
    private IEnumerable<int> OutOfRange(double[] parameters) => Enumerable.Range(0, parameters.Length).Where(index =>
    {
        var (low, high) = TrainedRange(index);
        return !(parameters[index] >= low - 1e-9 * Math.Abs(low) && parameters[index] <= high + 1e-9 * Math.Abs(high));
    });
}
