using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// The rock in some groups of cells. Properties are formulas of the parameters, by key; lists have three entries.
/// </summary>
internal sealed record MaterialDefinition(
    string Group, RockLaw Law, IReadOnlyDictionary<string, Formula[]> Properties, Formula? HeatSource, Origin Origin)
{
    /// <summary>Those of the mesh that it fills.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [Group];

    /// <summary>When it is there. Its heat source is already zero at other times.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Once it is dug out, the share of its last forces that still acts; null for none. Zero until then.</summary>
    public Formula? Support { get; init; }

    /// <summary>Its state when it is placed; null for that of the case at t = 0.</summary>
    public Formula? PlacedTemperature { get; init; }

    /// <inheritdoc cref="PlacedTemperature"/>
    public Formula? PlacedPressure { get; init; }

    /// <summary>Whether it has no pores: it holds no water, lets none through, and feels no pore pressure.</summary>
    public bool IsDry => RockProperties.Hydraulic.All(IsZero);

    /// <summary>Whether the advection of heat is stabilised in it.</summary>
    public bool Upwind { get; init; }

    /// <summary>Whether a property is zero at all parameters.</summary>
    public bool IsZero(Property property) =>
        Properties[property.Key].All(formula => formula.Dependence == Dependence.None && formula.Evaluate([]) == 0);

    public PropertyValues At(double[] parameters) => new(Properties.ToDictionary(
        entry => entry.Key, entry => Array.ConvertAll(entry.Value, formula => formula.Evaluate(parameters))));
}

/// <summary>The <c>[water]</c> table. A constant viscosity has b = 0, and a constant expansion a = 0.</summary>
internal sealed record WaterDefinition(
    Formula Density,
    Formula BulkModulus,
    Formula HeatCapacity,
    (Formula A, Formula B) Viscosity,
    (Formula A, Formula B, Formula Offset) Expansion)
{
    public Water At(double[] parameters) => new(
        Density.Evaluate(parameters),
        BulkModulus.Evaluate(parameters),
        HeatCapacity.Evaluate(parameters),
        new(Viscosity.A.Evaluate(parameters), Viscosity.B.Evaluate(parameters)),
        new(Expansion.A.Evaluate(parameters), Expansion.B.Evaluate(parameters), Expansion.Offset.Evaluate(parameters)));
}
