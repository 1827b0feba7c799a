using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The residual of a <see cref="Projection"/> through one run. Internal variables exist only at its points.</summary>
internal sealed class ProjectedResidual(Projection projection, int[] trialModes)
{
    private readonly Integrator<ModalBatch> integrator = new(projection.Batches);
    private readonly FieldVector known = new(projection.TestModes), stored = new(trialModes);
    private readonly FieldVector residual = new(projection.TestModes);
    private readonly Matrix correctionOfStage = new(projection.TestModes.Sum(), trialModes.Sum());
    private double[]? scratch;
    private LinearOperator correction = null!;
    private double[] parameters = [];
    private double weight;

    /// <inheritdoc cref="Stage.Weight"/>
    public double Weight => weight;

    public MaterialPoints Points => integrator.Points;

    private int LongestRow =>
        projection.Batches.SelectMany(batch => batch.Test).Select(table => table.Columns).DefaultIfEmpty().Max();

    public void Start(InitialTangents tangents, ReadOnlySpan<double> initialDisplacement)
    {
        parameters = tangents.Instance.Parameters;
        integrator.Points.Start(tangents.Instance, initialDisplacement);
        correction = new LinearOperator(projection.Corrections, tangents, projection.TestModes, trialModes);
        weight = double.NaN;
    }

    /// <summary>The states are the solutions of the last two stages.</summary>
    public void BeginStage(in Stage stage, FieldVector last, FieldVector beforeLast)
    {
        integrator.Points.BeginStage(stage);

        // Steps that are meant to be equal differ by rounding.
        if (!(Math.Abs(stage.Weight - weight) <= 1e-12 * stage.Weight))
            correction.ForStage(weight = stage.Weight, correctionOfStage);
        stored.Clear();
        Dense.AddScaled(1 + stage.Carry, last.Values, stored.Values);
        Dense.AddScaled(-stage.Carry, beforeLast.Values, stored.Values);
        known.Clear();
        correction.AddStorage(stored.Values, known.Values);
        foreach (ProjectedLoad load in projection.Loads)
            load.AddTo(Field.Evolves(load.Load.Field) ? weight : 1, parameters, stage.Time, known[load.Load.Field]);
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

    public Matrix Jacobian(FieldVector state)
    {
        scratch ??= new double[trialModes.Max() * LongestRow];
        Matrix jacobian = correctionOfStage.Copy();
        for (int batch = 0; batch < integrator.Sets.Count; batch++)
            integrator.Sets[batch].AddTangent(integrator.Points.Tangent(batch, state), jacobian, scratch);
        return jacobian;
    }
}
