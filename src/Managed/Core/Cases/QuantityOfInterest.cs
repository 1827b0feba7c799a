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

    /// <summary>The first time at which its peak is sought, which may depend on the parameters. Null for the start.</summary>
    public Formula? From { get; init; }

    /// <summary>Likewise the last.</summary>
    public Formula? Until { get; init; }

    public IEnumerable<int> ParametersUsed =>
        new[] { Formula?.Formula, From, Until }.SelectMany(formula => formula?.ParametersUsed ?? []);

    /// <summary>Whether it reads anything that only a material with pores has, and so has no value in a dry solid.</summary>
    public bool NeedsPores => Formula?.NeedsPores ?? Physics.PointOutputs.IsOfPores(Output);

    /// <summary>The places among the <see cref="OutputFormula.Names"/> of what it reads at a point.</summary>
    public IReadOnlyList<int> Outputs => Formula?.Outputs ?? (Outflow is null ? [Output] : []);

    /// <summary>What it watches, as the case names it.</summary>
    public string Watched => Outflow?.Name ?? Formula?.Formula.Text ?? Physics.PointOutputs.Names[Output];

    /// <summary>Empty for a formula, whose unit is not known.</summary>
    public string Unit => Outflow?.Unit
        ?? (Formula is not null ? "" : Over?.UnitOf(Physics.PointOutputs.UnitOf(Output)) ?? Physics.PointOutputs.UnitOf(Output));

    /// <summary>In s. Both bounds are included.</summary>
    public (double From, double Until) PeriodAt(double[] parameters) =>
        (From?.Evaluate(parameters) ?? 0, Until?.Evaluate(parameters) ?? double.PositiveInfinity);
}
