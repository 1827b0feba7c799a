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
