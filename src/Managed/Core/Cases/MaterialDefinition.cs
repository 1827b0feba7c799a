using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Cases;

/// <summary>
/// The rock in one group of cells. Properties are formulas of the parameters, by key; lists have three entries.
/// </summary>
internal sealed record MaterialDefinition(
    string Group, RockLaw Law, IReadOnlyDictionary<string, Formula[]> Properties, Formula? HeatSource, Origin Origin)
{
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
