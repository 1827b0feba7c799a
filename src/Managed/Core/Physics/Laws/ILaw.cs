using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics.Laws;

/// <summary>The physics of a term at one point. docs/contributing/adding-physics.md walks through one.</summary>
internal interface ILaw
{
    static abstract LawDeclaration Declaration { get; }

    /// <summary>Sets fluxes, gains and the new state. Whatever it never sets is zero.</summary>
    void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;
}

/// <summary>The law of a material, which also gives the <see cref="PointOutputs"/>.</summary>
internal interface IMaterialLaw : ILaw
{
    /// <summary>Sets the outputs and the new state.</summary>
    void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>;
}

/// <summary>What assembly, checkpoints and reduction know of a law.</summary>
/// <param name="Fields">Those whose equations it adds to. A law that adds to all must set every flux.</param>
internal sealed record LawDeclaration(params int[] Fields)
{
    /// <summary>The names of its state variables. They count from the initial state, and so start at zero.</summary>
    public IReadOnlyList<string> State { get; init; } = [];

    /// <summary>The range in which it holds. A law that has any sets the gauges that they bound.</summary>
    public IReadOnlyList<Limit> Limits { get; init; } = [];

    /// <summary>How many rates it integrates itself, from <see cref="Gain.FirstOfLaw"/> on.</summary>
    public int OwnGains { get; init; }

    /// <summary>
    /// Whether the derivative of its forces by the displacement never changes, so one factorisation serves a run.
    /// </summary>
    public bool HasConstantStiffness { get; init; } = true;

    /// <summary>Whether that derivative is symmetric and positive, which allows Cholesky's factorisation.</summary>
    public bool HasSymmetricStiffness { get; init; } = true;

    /// <summary>
    /// Whether its stress is linear in the strains, p and T, and its state follows only the volumetric strain, p and T.
    /// A reduced model then need not sample the stress.
    /// </summary>
    public bool IsLinearElastic { get; init; }

    /// <summary>
    /// Whether its storage and its conductance change slowly enough with the state for one tangent to serve nearby states.
    /// </summary>
    public bool HasSmoothFlow { get; init; } = true;

    /// <summary>Whether it may lose nearly all its stiffness. Such a law has the state variable "plastic_strain".</summary>
    public bool Yields { get; init; }

    /// <summary>The indices of the state variables that yielding changes. Their names begin with that one's.</summary>
    public IEnumerable<int> PlasticState => Enumerable.Range(0, State.Count)
        .Where(row => State[row].StartsWith(StateVariable.Names[StateVariable.PlasticStrain], StringComparison.Ordinal));
}
