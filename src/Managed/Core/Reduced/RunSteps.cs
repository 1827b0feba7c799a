using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The steps of one reduced run, and how they are divided among the model's windows.</summary>
/// <param name="Grid">The steps.</param>
/// <param name="WindowEnds">Zero, and then the last step of each window. A window may be left without steps.</param>
internal sealed record RunSteps(TimeGrid Grid, int[] WindowEnds)
{
    /// <summary>Whether they are far longer than the model's own, as those of a training's rough solves are.</summary>
    public bool AreRough { get; init; }

    /// <summary>A step is cut where the <see cref="Online.BendCheck"/> gives more than this.</summary>
    public double MostBend { get; init; } = double.PositiveInfinity;

    /// <summary>Each window gets the same fraction of its phase's steps as in the model's own grid.</summary>
    public static RunSteps Of(ReducedModel model, double[] parameters, TimeGrid grid)
    {
        int[] ends = [0, .. model.Windows.Select(window => window.Basis.End)];
        if (grid == model.Grid)
            return new(grid, ends);
        int[] own = [0, .. model.Case.Phases.LastSteps(model.Grid.Steps)];
        int[] taken = [0, .. model.Case.Phases.For(parameters).LastSteps(grid.Steps)];
        return new(grid, Array.ConvertAll(ends, end => Array.FindIndex(own, last => last >= end) is > 0 and var next
            ? taken[next - 1]
                + (int)Math.Ceiling((double)(end - own[next - 1]) * (taken[next] - taken[next - 1]) / (own[next] - own[next - 1]))
            : 0));
    }

    /// <summary>Other steps, which are not cut, with each window ending in the step in which it ends now.</summary>
    public RunSteps On(TimeGrid other) =>
        new(other, Array.ConvertAll(WindowEnds, end => TimeGrid.StepTo(other.Steps, Grid.Steps[end])));

    /// <summary>Likewise for steps of half the length. The bend of a smooth history is then an eighth.</summary>
    public RunSteps OnHalves(TimeGrid halved) => On(halved) with { MostBend = MostBend / 8 };

    /// <summary>The stages of a window's steps.</summary>
    public ReadOnlySpan<Stage> StagesOf(int window) => Grid.Stages.AsSpan(
        (1 + WindowEnds[window] * Grid.Scheme.StageCount)..(1 + WindowEnds[window + 1] * Grid.Scheme.StageCount));
}
