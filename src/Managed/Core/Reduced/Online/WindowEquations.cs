using System.Numerics;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>A window's residual and its factorised Jacobian, both in doubles or both in singles.</summary>
/// <param name="residual">That of the window.</param>
/// <param name="layout">Of its modes.</param>
internal sealed class WindowEquations<TValue>(ProjectedResidual<TValue> residual, ModeLayout layout) : IWindowEquations
    where TValue : unmanaged, INumber<TValue>
{
    private readonly ResidualLayout<TValue> padded = residual.Layout;
    private readonly RowMajor<TValue> solution = residual.Layout.NewVector();
    private readonly BlockInverse<TValue> blocks =
        new(layout.Modes[Field.Displacement], layout.StateSize - layout.Modes[Field.Displacement]);

    // Takes the place of the blocks where one basis spans all fields.
    private Matrix? coupled;

    public bool IsSingle => typeof(TValue) == typeof(float);

    public ModeRotation Rotation => residual.Rotation;

    public double Weight => residual.Weight;

    public void Start(InitialTangents tangents, double[] initialDisplacement, RunSteps steps, IReadOnlyList<WindowStates> earlier)
    {
        residual.Start(tangents, initialDisplacement);

        // The rule's points are the window's own, so their internal variables must first catch up with the run.
        foreach (RuleBatch<TValue> batch in residual.Batches)
        {
            for (int window = 0; window < earlier.Count; window++)
                batch.Replay(window, steps.StagesOf(window), earlier[window].ByField<TValue>());
        }
    }

    public void Jump(double time, FieldVector to) => residual.Jump(time, to);

    public void BeginStage(in Stage stage, FieldVector last, FieldVector beforeLast) =>
        residual.BeginStage(stage, last.Values, beforeLast.Values);

    public bool TryFactor(FieldVector state, double weight)
    {
        residual.Jacobian(state, weight, blocks.Left, blocks.Right);
        if (layout.Coupling is not null)
            return TryInvertCoupled();
        for (int field = 0, first = 0; field < Field.Count; first += layout.Modes[field++])
        {
            RowMajor<TValue> own = Field.Evolves(field) ? blocks.Right : blocks.Left;
            for (int mode = 0; mode < layout.Lifted[field]; mode++)
            {
                // The equation of a lifted mode is that its update is zero.
                blocks.Left[first + mode].Clear();
                blocks.Right[first + mode].Clear();
                for (int row = 0; row < own.Rows; row++)
                    own[row, padded.ColumnOf(field) + mode] = row == first + mode ? TValue.One : TValue.Zero;
            }
        }
        return blocks.TryFactor();
    }

    public void Solve(FieldVector state, double scaleOfBalances, Span<double> update)
    {
        Span<TValue> tested = residual.Evaluate(state);
        Dense.Scale(scaleOfBalances, tested[padded.Forces..]);
        for (int field = 0; field < Field.Count; field++)
            tested.Slice(padded.OffsetOf(field), layout.Lifted[field]).Clear();
        if (coupled is null)
        {
            blocks.Solve(tested, solution.Values);
            padded.Unpack(solution.Values, update);
            return;
        }
        Span<double> unpacked = stackalloc double[update.Length];
        padded.Unpack(tested, unpacked);
        update.Clear();
        Dense.AddRowDots(coupled, unpacked, update);
    }

    public void Commit() => residual.Commit();

    public void Save()
    {
        foreach (RuleBatch<TValue> batch in residual.Batches)
            batch.Points.Save();
    }

    public void Restore()
    {
        foreach (RuleBatch<TValue> batch in residual.Batches)
            batch.Points.Restore();
    }

    public void ShowTo(RangeWatch watch, double time)
    {
        foreach (RuleBatch<TValue> batch in residual.Batches)
            batch.Points.ShowTo(watch, time);
    }

    private bool TryInvertCoupled()
    {
        var byTrial = new Matrix(layout.StateSize, layout.StateSize);
        for (int row = 0; row < byTrial.Rows; row++)
            padded.Unpack([.. blocks.Left[row], .. blocks.Right[row]], byTrial[row]);
        return layout.TryInvert(coupled = byTrial.Transposed());
    }
}
