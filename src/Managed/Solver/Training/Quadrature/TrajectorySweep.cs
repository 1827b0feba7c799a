using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Quadrature;

/// <summary>A trajectory, the sums of steps that it is looked at through, and its case's laws.</summary>
internal sealed record SweptRun(Trajectory Trajectory, IReadOnlyList<StepSum> Sums, InitialTangents Tangents)
{
    private readonly Matrix?[] byField = new Matrix?[Field.Count];

    public TimeGrid Grid => Trajectory.Grid;

    /// <summary>One field's coefficients at every stage.</summary>
    public Matrix StatesOf(int field, int[] modes) =>
        byField[field] ??= Trajectory.States.CopyOfColumns(modes[..field].Sum(), modes[field]);
}

/// <summary>
/// Runs the law at one batch of points along known trajectories. Given the states, points do not depend on each
/// other, so the mesh is swept a batch at a time, in the cache, and no internal variable of the whole mesh is kept.
/// </summary>
internal sealed class TrajectorySweep(ModalBatch batch)
{
    private readonly MaterialPoints materialPoints = new([batch]);
    private readonly int[] modes = [.. batch.Trial.Take(Field.Count).Select(table => table.Rows)];
    private Matrix[] known = [];
    private bool isAtFixedStart;
    private readonly double[] sums = new double[Strain.Count * batch.Points];
    private readonly double[] strains = new double[Strain.Count * batch.Points];

    /// <summary>Those at the end of the last run.</summary>
    public Matrix InternalVariables => materialPoints.States[0].Old;

    /// <summary>
    /// Each sum of the weighted fluxes, a row for each strain component; less their linear part if a region is given.
    /// A run that goes on from given internal variables first moves them to its own start, as a prediction does.
    /// </summary>
    public IEnumerable<double[]> Fluxes(SweptRun run, ProjectedOperator? region, Matrix? before = null)
    {
        batch.MoveTo(run.Tangents.Instance.Geometry);
        Start(run.Tangents.Instance, run.Trajectory.InitialDisplacement);
        Interpolate(run);
        before?.Values.CopyTo(InternalVariables.Values);
        Phases phases = run.Tangents.Instance.Phases;
        if (before is not null && run.Sums.Count > 0 && phases.At(run.Grid.Times[0]) == phases.At(run.Grid.Times[1]))
        {
            materialPoints.BeginStage(run.Grid.Stages[0]);
            materialPoints.Fluxes(0, known, 0);
            materialPoints.Commit();
        }
        foreach (StepSum sum in run.Sums)
        {
            Array.Clear(sums);
            for (int stage = sum.First; stage <= sum.Last; stage++)
            {
                materialPoints.BeginStage(run.Grid.Stages[stage]);
                Span<double> fluxes = materialPoints.Fluxes(0, known, stage);
                for (int field = 0; field < Field.Count; field++)
                {
                    if (sum.Weight(stage, field) is not 0 and var weight)
                        Dense.AddScaled(weight, batch.RowsOf(field, fluxes), batch.RowsOf(field, sums));
                }
                materialPoints.Commit();
            }
            if (region is not null)
                SubtractLinearPart(run.Tangents.Of(region), sum);
            yield return sums;
        }
    }

    /// <summary>Fluxes count from the initial stress, so a law that is linear in the strain need not know it.</summary>
    private void Start(CaseInstance instance, double[] initialDisplacement)
    {
        if (instance.HasLinearStress(batch.Term) && !instance.Case.ReadsStress(batch.Term))
            initialDisplacement = [];
        if (isAtFixedStart)
            materialPoints.Restart(instance);
        else
            materialPoints.Start(instance, initialDisplacement);
        isAtFixedStart = initialDisplacement.Length == 0 && instance.HasFixedStart(batch.Term);
    }

    /// <summary>The strains of all stages at once, as a product of matrices.</summary>
    private void Interpolate(SweptRun run)
    {
        int stages = run.Trajectory.States.Rows;
        if (known.Length == 0 || known[0].Rows < stages)
            known = [.. modes.Select((_, field) => new Matrix(stages, batch.Trial[field].Columns))];
        for (int field = 0; field < Field.Count; field++)
        {
            Matrix ofRun = known[field].Slice(0, stages);
            ofRun.Values.Clear();
            Dense.AddProduct(1, run.StatesOf(field, modes), batch.Trial[field], ofRun);
        }
    }

    private void SubtractLinearPart(InitialTangent tangent, StepSum sum)
    {
        int start = sum.First - 1;
        Subtract(tangent, start, sum.InEquilibrium, entry => Field.Evolves(Strain.FieldOf(entry.Flux)) ? 0 : entry.Instant);
        Subtract(tangent, start, sum.InStorage, entry => Field.Evolves(Strain.FieldOf(entry.Flux)) ? entry.Instant : 0);
        Subtract(tangent, start, sum.InFlux, entry => entry.Rate);
    }

    private void Subtract(InitialTangent tangent, int first, double[] ofStages, Func<InitialTangent.Entry, double> slopeOf)
    {
        int points = batch.Points;
        Span<double> weights = stackalloc double[points];
        Span<bool> isKnown = stackalloc bool[Field.Count];
        foreach (InitialTangent.Entry entry in tangent.Entries)
        {
            if (slopeOf(entry) is not 0 and var slope)
            {
                int field = Strain.FieldOf(entry.Strain);
                if (!isKnown[field])
                {
                    Span<double> rows = batch.RowsOf(field, strains);
                    rows.Clear();
                    Dense.AddRowCombination<double>(ofStages, known[field].Slice(first, ofStages.Length).Values, rows);
                }
                isKnown[field] = true;
                weights.Clear();
                Dense.AddScaled(-slope, batch.Weights, weights);
                Dense.AddProducts(
                    weights, strains.AsSpan(entry.Strain * points, points), sums.AsSpan(entry.Flux * points, points));
            }
        }
    }
}
