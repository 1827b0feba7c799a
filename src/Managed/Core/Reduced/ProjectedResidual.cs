using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>The residual of a <see cref="Projection"/> through one run. Internal variables exist only at its points.</summary>
internal sealed class ProjectedResidual(Projection projection, int[] trialModes)
{
    private readonly Integrator<ModalBatch> integrator = new(projection.Batches);
    private readonly FieldVector known = new(projection.TestModes), residual = new(projection.TestModes);
    private readonly Matrix correctionOfStep = new(projection.TestModes.Sum(), trialModes.Sum());
    private double[]? scratch;
    private LinearOperator correction = null!;
    private double[] parameters = [];
    private double dt;

    public double Dt => dt;

    private int LongestRow =>
        projection.Batches.SelectMany(batch => batch.Test).Select(table => table.Columns).DefaultIfEmpty().Max();

    public void Start(InitialTangents tangents, ReadOnlySpan<double> initialDisplacement)
    {
        parameters = tangents.Instance.Parameters;
        integrator.Points.Start(tangents.Instance, initialDisplacement);
        correction = new LinearOperator(projection.Corrections, tangents, projection.TestModes, trialModes);
        dt = double.NaN;
    }

    public void BeginStep(FieldVector before, double end, double length)
    {
        // Steps that are meant to be equal differ by rounding.
        if (!(Math.Abs(length - dt) <= 1e-12 * length))
            correction.ForStep(dt = length, correctionOfStep);
        known.Clear();
        correction.AddStorage(before.Values, known.Values);
        foreach (ProjectedLoad load in projection.Loads)
            load.AddTo(Field.Evolves(load.Load.Field) ? dt : 1, parameters, end, known[load.Load.Field]);
        Dense.Scale(-1, known.Values);
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector Evaluate(FieldVector state)
    {
        residual.CopyFrom(known.Values);
        Dense.AddRowDots(correctionOfStep.Values, state.Values, residual.Values);
        integrator.AddResidual(state, dt, residual);
        return residual;
    }

    public Matrix Jacobian(FieldVector state)
    {
        scratch ??= new double[trialModes.Max() * LongestRow];
        Matrix jacobian = correctionOfStep.Copy();
        for (int batch = 0; batch < integrator.Sets.Count; batch++)
            integrator.Sets[batch].AddTangent(integrator.Points.Tangent(batch, state, dt), jacobian, scratch);
        return jacobian;
    }

    /// <summary>Ends the step at the last state evaluated.</summary>
    public void Commit() => integrator.Points.Commit();
}
