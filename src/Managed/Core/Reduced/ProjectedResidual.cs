using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The residual of a <see cref="Projection"/> through one run. Internal variables exist only at its points.</summary>
internal sealed class ProjectedResidual(Projection projection, ModalBatch[] batches, int[] trialModes)
{
    private readonly Integrator<ModalBatch> integrator = new(Array.ConvertAll(batches, batch => batch.Movable()));
    private readonly FieldVector known = new(projection.TestModes), stored = new(trialModes);
    private readonly FieldVector residual = new(projection.TestModes);
    private readonly Matrix correctionOfStage = new(projection.TestModes.Sum(), trialModes.Sum());
    private readonly LinearOperator correction = new(projection.TestModes, trialModes);
    private double[]? scratch;
    private CaseInstance instance = null!;
    private double weight;

    /// <inheritdoc cref="Stage.Weight"/>
    public double Weight => weight;

    public MaterialPoints Points => integrator.Points;

    private int LongestRow =>
        integrator.Sets.SelectMany(batch => batch.Test).Select(table => table.Columns).DefaultIfEmpty().Max();

    public void Start(InitialTangents tangents, ReadOnlySpan<double> initialDisplacement)
    {
        instance = tangents.Instance;
        foreach (ModalBatch batch in integrator.Sets)
            batch.MoveTo(instance.Geometry);
        integrator.Points.Start(tangents.Instance, initialDisplacement);
        correction.Assemble(projection.Corrections, tangents);
        weight = double.NaN;
    }

    /// <summary>The states are the solutions of the last two stages.</summary>
    public void BeginStage(in Stage stage, ReadOnlySpan<double> last, ReadOnlySpan<double> beforeLast)
    {
        integrator.Points.BeginStage(stage);

        // Steps that are meant to be equal differ by rounding.
        if (!(Math.Abs(stage.Weight - weight) <= 1e-12 * stage.Weight))
            correction.ForStage(weight = stage.Weight, correctionOfStage);
        stored.Clear();
        Dense.AddScaled(1 + stage.Carry, last, stored.Values);
        Dense.AddScaled(-stage.Carry, beforeLast, stored.Values);
        known.Clear();
        correction.AddStorage(stored.Values, known.Values);
        foreach (ProjectedLoad load in projection.Loads)
            load.AddTo(Field.Evolves(load.Load.Field) ? weight : 1, instance, stage.Time, known[load.Load.Field]);
        Dense.Scale(-1, known.Values);
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector Evaluate(FieldVector state)
    {
        residual.CopyFrom(known.Values);
        Dense.AddRowDots(correctionOfStage.Values, state.Values, residual.Values);
        integrator.AddResidual(state, residual);
        return residual;
    }

    /// <summary>The residual of each stage of a run whose states are known. Each lasts until the next.</summary>
    public IEnumerable<(int Stage, FieldVector Residual)> Along(Trajectory trajectory, InitialTangents tangents, TimeGrid grid)
    {
        var state = new FieldVector(trialModes);
        Start(tangents, trajectory.InitialDisplacement);
        for (int stage = 1; stage < grid.Stages.Length; stage++)
        {
            BeginStage(grid.Stages[stage], trajectory.States[stage - 1], trajectory.States[Math.Max(0, stage - 2)]);
            state.CopyFrom(trajectory.States[stage]);
            yield return (stage, Evaluate(state));
            Points.Commit();
        }
    }

    /// <summary>That which the stage would have with this weight.</summary>
    public void Jacobian(FieldVector state, double otherWeight, Matrix jacobian)
    {
        scratch ??= new double[trialModes.Max() * LongestRow];
        correction.ForStage(otherWeight, jacobian);
        for (int batch = 0; batch < integrator.Sets.Count; batch++)
            integrator.Sets[batch].AddTangent(integrator.Points.Tangent(batch, state, otherWeight), jacobian, scratch);
    }
}
