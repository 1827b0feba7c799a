using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>Turns a residual into the Galerkin update, by a factorised Jacobian and Broyden's good updates since.</summary>
internal sealed class InverseJacobian(ModeLayout layout)
{
    private const int MostUpdates = 40;

    private readonly BlockInverse blocks =
        new(layout.Modes[Field.Displacement], layout.StateSize - layout.Modes[Field.Displacement]);

    // Update k multiplies the inverse from the left by I + correctionₖ stepₖᵀ.
    private readonly Matrix steps = new(MostUpdates, layout.StateSize), corrections = new(MostUpdates, layout.StateSize);
    private int updates;

    /// <summary>To be filled before <see cref="TryFactor"/>.</summary>
    public Matrix Jacobian { get; } = new(layout.StateSize, layout.StateSize);

    /// <summary>False if it is singular.</summary>
    public bool TryFactor()
    {
        updates = 0;
        if (layout.Coupling is not null)
            return layout.TryInvert(Jacobian);
        layout.SetLifted(Jacobian, diagonal: 1);
        return blocks.TryFactor(Jacobian);
    }

    /// <summary>The residual loses its lifted modes.</summary>
    public void Apply(Span<double> residual, Span<double> update)
    {
        for (int field = 0, first = 0; field < Field.Count; first += layout.Modes[field++])
            residual.Slice(first, layout.Lifted[field]).Clear();
        update.Clear();
        if (layout.Coupling is null)
            blocks.Solve(residual, update);
        else
            Dense.AddRowDots(Jacobian.Values, residual, update);
        for (int index = 0; index < updates; index++)
            Dense.AddScaled(Dense.Dot(steps[index], update), corrections[index], update);
    }

    /// <summary>Learns from the update that was left after a step, and improves that update too.</summary>
    public void Improve(ReadOnlySpan<double> step, Span<double> update)
    {
        double squared = Dense.Dot(step, step), gained = squared - Dense.Dot(step, update);
        if (!(gained > 0.2 * squared) || updates == MostUpdates)
            return;
        step.CopyTo(steps[updates]);
        corrections[updates].Clear();
        Dense.AddScaled(1 / gained, update, corrections[updates++]);
        Dense.Scale(squared / gained, update);
    }
}
