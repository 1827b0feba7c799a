using System.Numerics;
using System.Numerics.Tensors;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>The residual of a <see cref="Projection"/> through one run. Internal variables exist only at its points.</summary>
internal sealed class ProjectedResidual<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // While no component is above this, no strain can be near the limit, and its volumetric part is all that matters.
    private const double SmallStrain = Strain.LargestNorm / 3;

    private readonly ProjectionTables<TValue> tables;
    private readonly Func<CaseInstance, RuleBatch<TValue>[]> newBatches;
    private readonly LinearTerms<TValue> linear;
    private readonly FieldVector loads;
    private readonly RowMajor<TValue> known, residual;
    private readonly TValue[] state, increment;

    // The state from which the stage's storage counts, and a state less that.
    private readonly double[] origin, difference;
    private RuleBatch<TValue>[]? batches;
    private CaseInstance instance = null!;

    /// <param name="tables">What is evaluated.</param>
    /// <param name="workspace">That of the thread.</param>
    /// <param name="lawsMayRound">Whether laws that can may run on singles.</param>
    public ProjectedResidual(ProjectionTables<TValue> tables, Workspace<TValue> workspace, bool lawsMayRound = false)
    {
        int size = tables.TrialModes.Sum();
        (this.tables, linear, loads) = (tables, new(tables.Layout, tables.TrialModes), new(tables.Layout.Modes));
        newBatches = any => Array.ConvertAll(tables.Batches, batch => new RuleBatch<TValue>(batch, workspace, any, lawsMayRound));
        (known, residual) = (Layout.NewVector(), Layout.NewVector());
        (state, increment, origin, difference) = (new TValue[size], new TValue[size], new double[size], new double[size]);
    }

    /// <inheritdoc cref="Stage.Weight"/>
    public double Weight { get; private set; }

    public ResidualLayout<TValue> Layout => tables.Layout;

    /// <summary>Its states and residuals are in the modes that this leads to.</summary>
    public ModeRotation Rotation => tables.Rotation;

    /// <summary>There are none before the first run.</summary>
    public ReadOnlySpan<RuleBatch<TValue>> Batches => batches;

    public void Start(InitialTangents tangents, ReadOnlySpan<double> initialDisplacement)
    {
        instance = tangents.Instance;
        foreach (RuleBatch<TValue> batch in batches ??= newBatches(instance))
            batch.Start(instance, initialDisplacement);
        linear.Assemble(tables.Corrections, tangents);
    }

    /// <summary>With the states at which the last two stages were committed.</summary>
    public void BeginStage(in Stage stage, ReadOnlySpan<double> last, ReadOnlySpan<double> beforeLast)
    {
        Weight = stage.Weight;
        foreach (RuleBatch<TValue> batch in Batches)
            batch.Points.BeginStage(stage);
        last.CopyTo(origin);
        if (stage.Carry != 0)
        {
            Dense.AddScaled(stage.Carry, last, origin);
            Dense.AddScaled(-stage.Carry, beforeLast, origin);
        }
        loads.Clear();
        foreach (ProjectedLoad load in tables.Loads)
            load.AddTo(Field.Evolves(load.Load.Field) ? -Weight : -1, instance, stage.Time, loads[load.Load.Field]);
        Layout.Pack(loads.Values, known.Values);
    }

    /// <summary>In its <see cref="Layout"/>. Lasts until the next call. The state is rounded to its precision.</summary>
    public Span<TValue> Evaluate(FieldVector at)
    {
        // The exact terms take back most of what the points give, so both must see the very same state. The increment is taken
        // in doubles, so that the storage of a short step keeps its digits.
        Dense.Convert<double, TValue>(at.Values, state);
        Dense.Convert<TValue, double>(state, at.Values);
        TensorPrimitives.Subtract<double>(at.Values, origin, difference);
        Dense.Convert<double, TValue>(difference, increment);
        Span<TValue> sum = residual.Values;
        known.Values.CopyTo(sum);
        linear.AddTo(sum, state, increment, Weight);
        bool mayStrainMuch = BoundOfStrain(at[Field.Displacement]) > SmallStrain;
        foreach (RuleBatch<TValue> batch in Batches)
            batch.AddResidual(state, mayStrainMuch, Layout, sum);
        return sum;
    }

    /// <summary>That which the stage would have with this weight, with a row for each trial mode.</summary>
    public void Jacobian(FieldVector at, double otherWeight, RowMajor<TValue> ofForces, RowMajor<TValue> ofBalances)
    {
        Dense.Convert<double, TValue>(at.Values, state);
        linear.ForStage(otherWeight, ofForces, ofBalances);
        foreach (RuleBatch<TValue> batch in Batches)
            batch.AddJacobian(state, otherWeight, Layout, ofForces, ofBalances);
    }

    /// <summary>Takes the points to a state in no time.</summary>
    public void Jump(double time, FieldVector to)
    {
        Dense.Convert<double, TValue>(to.Values, state);
        foreach (RuleBatch<TValue> batch in Batches)
        {
            batch.Points.BeginStage(new Stage(time, 0));
            batch.UpdateState(state);
        }
        Commit();
    }

    /// <inheritdoc cref="RulePoints{TValue}.Commit"/>
    public void Commit()
    {
        foreach (RuleBatch<TValue> batch in Batches)
            batch.Points.Commit();
    }

    /// <summary>The residual of each stage of a run whose states are known. Each lasts until the next.</summary>
    public IEnumerable<(int Stage, FieldVector Residual)> Along(Trajectory trajectory, InitialTangents tangents)
    {
        FieldVector at = new(tables.TrialModes), tested = new(Layout.Modes);
        Start(tangents, trajectory.InitialDisplacement);
        for (int stage = 1; stage < trajectory.Grid.Stages.Length; stage++)
        {
            BeginStage(trajectory.Grid.Stages[stage], trajectory.States[stage - 1], trajectory.States[Math.Max(0, stage - 2)]);
            at.CopyFrom(trajectory.States[stage]);
            Layout.Unpack(Evaluate(at), tested.Values);
            yield return (stage, tested);
            Commit();
        }
    }

    /// <summary>No component of the strain is larger at any point that reads only the volumetric strain.</summary>
    private double BoundOfStrain(ReadOnlySpan<double> displacement)
    {
        double bound = 0;
        Span<double> sizes = difference.AsSpan(0, displacement.Length);
        TensorPrimitives.Abs(displacement, sizes);
        for (int geometry = 0; geometry < tables.LargestStrains.Length; geometry++)
        {
            double weight = tables.LargestStrains.Length == 1 ? 1 : Math.Abs(instance.Geometry[geometry]);
            bound += weight * Dense.Dot(tables.LargestStrains[geometry], sizes);
        }
        return bound;
    }
}
