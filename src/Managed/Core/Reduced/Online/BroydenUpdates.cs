using RomPetsc.Numerics;

namespace RomPetsc.Reduced.Online;

/// <summary>Broyden's good updates of an inverse Jacobian, since it was last factorised.</summary>
/// <param name="size">The length of a state.</param>
internal sealed class BroydenUpdates(int size)
{
    private const int MostUpdates = 40;

    // Update k multiplies the inverse from the left by I + correctionₖ stepₖᵀ.
    private readonly Matrix steps = new(MostUpdates, size), corrections = new(MostUpdates, size);
    private int updates;

    public void Clear() => updates = 0;

    /// <summary>Improves what the factorised Jacobian has made of a residual.</summary>
    public void Apply(Span<double> update)
    {
        for (int index = 0; index < updates; index++)
            Dense.AddScaled<double>(Dense.Dot(steps[index], update), corrections[index], update);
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
