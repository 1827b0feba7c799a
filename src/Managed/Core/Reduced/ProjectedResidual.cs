using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>A <see cref="Projection"/> laid out for its residuals. Threads may share one.</summary>
internal sealed record ProjectionTables(Projection Projection, RuleTables[] Batches, AffineOperator Corrections)
{
    /// <summary>In double precision, for the trial modes that its tables hold.</summary>
    public static ProjectionTables Of(Projection projection, int[] trialModes) => new(
        projection, Array.ConvertAll(projection.ToBatches(), RuleTables.Of),
        new(projection.Corrections, projection.TestModes, trialModes));
}

/// <summary>The residual of a <see cref="Projection"/> through one run. Internal variables exist only at its points.</summary>
internal sealed class ProjectedResidual
{
    private readonly ProjectionTables tables;
    private readonly RuleBatch[] batches;
    private readonly FieldVector known, residual, state;
    private readonly LinearOperator correction;
    private readonly double[] rates, storage;
    private readonly int firstEvolvingRow;
    private CaseInstance instance = null!;

    // The responses of a Jacobian. One array for each thread stays in its cache.
    [ThreadStatic]
    private static Matrix? room;

    public ProjectedResidual(ProjectionTables tables, int[] trialModes)
    {
        int[] testModes = tables.Projection.TestModes;
        (this.tables, batches) = (tables, Array.ConvertAll(tables.Batches, batch => new RuleBatch(batch)));
        (known, residual, state, correction) = (new(testModes), new(testModes), new(trialModes), new(testModes, trialModes));
        (Points, firstEvolvingRow) = (new(batches), testModes[Field.Displacement]);
        (rates, storage) = (new double[Balances], new double[Balances]);
    }

    /// <inheritdoc cref="Stage.Weight"/>
    public double Weight => Points.Stage.Weight;

    public MaterialPoints Points { get; }

    /// <summary>How many test modes p and T have.</summary>
    public int Balances => residual.Values.Length - firstEvolvingRow;

    /// <summary>The <see cref="StorageOf"/> the state last evaluated.</summary>
    public ReadOnlySpan<double> Storage => storage;

    public void Start(InitialTangents tangents, ReadOnlySpan<double> initialDisplacement)
    {
        instance = tangents.Instance;
        foreach (RuleBatch batch in batches)
            batch.MoveTo(instance.Geometry);
        Points.Start(instance, initialDisplacement);
        correction.Assemble(tables.Corrections, tangents);
    }

    /// <summary>What the exact linear terms of the balances store in a state.</summary>
    public void StorageOf(ReadOnlySpan<double> at, Span<double> stored)
    {
        stored.Clear();
        correction.AddStorage(at, stored);
    }

    /// <summary>With the storage at the ends of the last two stages.</summary>
    public void BeginStage(in Stage stage, ReadOnlySpan<double> last, ReadOnlySpan<double> beforeLast)
    {
        Points.BeginStage(stage);
        known.Clear();
        Dense.AddScaled(-1 - stage.Carry, last, known.Values.AsSpan(firstEvolvingRow));
        Dense.AddScaled(stage.Carry, beforeLast, known.Values.AsSpan(firstEvolvingRow));
        foreach (ProjectedLoad load in tables.Projection.Loads)
            load.AddTo(Field.Evolves(load.Load.Field) ? -Weight : -1, instance, stage.Time, known[load.Load.Field]);
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector Evaluate(FieldVector at)
    {
        residual.Clear();
        Array.Clear(rates);
        correction.AddInstant(at.Values, residual.Values);
        residual.Values.AsSpan(firstEvolvingRow).CopyTo(storage);
        correction.AddRates(at.Values, rates);
        Dense.AddScaled(Weight, rates, residual.Values.AsSpan(firstEvolvingRow));
        Dense.AddScaled(1, known.Values, residual.Values);
        for (int batch = 0; batch < batches.Length; batch++)
            batches[batch].AddWork(Points.Fluxes(batch, at), residual);
        return residual;
    }

    /// <summary>The residual of each stage of a run whose states are known. Each lasts until the next.</summary>
    public IEnumerable<(int Stage, FieldVector Residual)> Along(Trajectory trajectory, InitialTangents tangents)
    {
        TimeGrid grid = trajectory.Grid;
        double[] last = new double[Balances], beforeLast = new double[Balances];
        Start(tangents, trajectory.InitialDisplacement);
        StorageOf(trajectory.States[0], last);
        for (int stage = 1; stage < grid.Stages.Length; stage++)
        {
            BeginStage(grid.Stages[stage], last, beforeLast);
            state.CopyFrom(trajectory.States[stage]);
            yield return (stage, Evaluate(state));
            Points.Commit();
            (last, beforeLast) = (beforeLast, last);
            storage.CopyTo(last, 0);
        }
    }

    /// <summary>That which the stage would have with this weight.</summary>
    public void Jacobian(FieldVector at, double otherWeight, Matrix jacobian)
    {
        correction.ForStage(otherWeight, jacobian);
        for (int batch = 0; batch < batches.Length; batch++)
        {
            if (!(room?.Columns >= batches[batch].Responses))
                room = Matrix.Aligned(1, batches[batch].Responses);
            batches[batch].AddTangent(Points.Tangent(batch, at, otherWeight), at, jacobian, room);
        }
    }
}
