namespace RomPetsc.Cases;

internal enum BasisKind { ByField, Coupled }

internal enum Compression { Pod, HPod, Hapod }

internal enum QuadratureKind { Points, Elements, Full }

internal enum LinearTerms { Exact, Sampled }

internal enum IndicatorKind { HyperReduced, TimeAveraged, L2Residual, TrueError, Hierarchical }

/// <summary>The <c>[training]</c> table. A null is chosen from the tolerance as training goes.</summary>
internal sealed record TrainingSettings
{
    /// <summary>For the key, the flag and the library alike.</summary>
    public static Physics.Interval Tolerances => new(0, 1);

    public double Tolerance { get; init; } = 1e-3;

    public int Seed { get; init; } = 1;

    /// <summary>Train on the parameters' own values alone: the paper's solution reproduction problem.</summary>
    public bool Reproduction { get; init; }

    public BasisKind Basis { get; init; }

    public Compression Compression { get; init; }

    public QuadratureKind Quadrature { get; init; }

    public LinearTerms LinearTerms { get; init; }

    /// <summary>Null leaves the choice to <see cref="Indicator"/>.</summary>
    public IndicatorKind? ChosenIndicator { get; init; }

    public IndicatorKind Indicator => ChosenIndicator ?? (OrdersModes ? IndicatorKind.Hierarchical : IndicatorKind.HyperReduced);

    /// <summary>Whether each field's modes come in the order of their energy.</summary>
    public bool OrdersModes => this is { Basis: BasisKind.ByField, Compression: Compression.Pod };

    /// <summary>How many time windows have bases and rules of their own.</summary>
    public int? Windows { get; init; }

    /// <summary>Whether the case leaves the size of the basis to the tolerance.</summary>
    public bool AdaptsBasis => this is { PodTolerance: null, MaxModes: null, SnapshotSteps: null };

    /// <summary>Whether the basis or the indicator is one of the paper's variants.</summary>
    public bool FollowsPaper => this is not { OrdersModes: true, AdaptsBasis: true, Indicator: IndicatorKind.Hierarchical };

    public int MaxFullSolves { get; init; } = 200;

    /// <summary>How many parameters the greedy search chooses from.</summary>
    public int? Candidates { get; init; }

    /// <summary>How many parameters, beside the solved ones, the quadrature rules are fitted to.</summary>
    public int? QuadratureSamples { get; init; }

    /// <summary>The steps, from 1 and ascending, whose states enter the basis; null for all.</summary>
    public int[]? SnapshotSteps { get; init; }

    public double? PodTolerance { get; init; }

    public double? QuadratureTolerance { get; init; }

    /// <summary>The most modes in a basis.</summary>
    public int? MaxModes { get; init; }
}
