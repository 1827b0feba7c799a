using RomPetsc.Input;

namespace RomPetsc.Cases;

/// <summary>The state at t = 0. Stress is total, as xx, yy, zz, xy, yz, xz; null asks for equilibrium with the loads.</summary>
internal sealed record InitialState(Formula Temperature, Formula Pressure, IReadOnlyList<Formula>? Stress, Origin Origin)
{
    public static IReadOnlyList<Formula> NoStress { get; } = [.. Physics.Symmetric.Parts.Select(_ => Formula.Constant(0))];

    /// <summary>The formula of p or of T.</summary>
    public Formula this[int field] => field == Physics.Field.Pressure ? Pressure : Temperature;
}
