using RomPetsc.Input;

namespace RomPetsc.Cases;

/// <summary>
/// The highest or lowest value over the run of one of <see cref="Physics.PointOutputs.Names"/>, at a probe or over a group.
/// </summary>
internal sealed record QuantityOfInterest(string Name, int Output, bool Lowest, int? Probe, string? Group, Origin Origin)
{
    /// <summary>Set if it watches no output at points, but what flows out through its group.</summary>
    public Outflow? Outflow { get; init; }

    /// <summary>Set if it watches a formula of the outputs. Its output is then <see cref="OutputFormula.Output"/>.</summary>
    public OutputFormula? Formula { get; init; }

    /// <summary>Null if each point of its group counts alone.</summary>
    public GroupSum? Over { get; init; }

    /// <summary>Null if its peak is sought throughout the run.</summary>
    public PeakPeriod? Period { get; init; }

    /// <summary>What it watches, as the case names it.</summary>
    public string Watched => Outflow?.Name ?? Formula?.Formula.Text ?? Physics.PointOutputs.Names[Output];

    /// <summary>Empty for a formula, whose unit is not known.</summary>
    public string Unit => Outflow?.Unit
        ?? (Formula is not null ? "" : Over?.UnitOf(Physics.PointOutputs.UnitOf(Output)) ?? Physics.PointOutputs.UnitOf(Output));
}
