using RomPetsc.Numerics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The parts from which the laws of a saturated material's terms are put together.</summary>
internal readonly struct RockParts<TSkeleton>
    where TSkeleton : struct, ISkeleton
{
    public readonly SolidStress<TSkeleton> Mechanics;
    public readonly PoreWater Water;
    public readonly PoreStorage Storage;
    public readonly DarcyFlow Flow;
    public readonly Conduction Conduction;
    public readonly Point3 Gravity;

    public RockParts(TSkeleton skeleton, Coefficients coefficients, Surroundings surroundings, Func<PropertyValues, double> bulk)
    {
        Gravity = surroundings.Gravity;
        Mechanics = new(skeleton, coefficients);
        Water = new(surroundings.Water, coefficients);
        Storage = new(coefficients, Water, rock =>
            PoreConstants.Of(rock, surroundings.Water.Initially(rock).Density, bulk(rock)));
        Flow = new(coefficients, Water, Gravity);
        Conduction = new(coefficients);
    }

    /// <summary>Of a term that adds to the balance of energy alone, but follows the pores and the skeleton.</summary>
    public static LawDeclaration OfHeatTerm => new(Field.Temperature)
    {
        State = [.. Variable.Names, .. TSkeleton.Declaration.State],
        OwnGains = TSkeleton.Declaration.OwnGains,
    };
}
