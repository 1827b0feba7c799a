using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>A law for the rock's skeleton, as the case file names it.</summary>
/// <param name="Name">The value of <c>law</c> in a material.</param>
/// <param name="Properties">Its keys, beside <see cref="RockProperties.All"/>.</param>
/// <param name="Create">Makes the law of the saturated rock for one set of values.</param>
/// <param name="CreateDry">Makes that of a solid without pores.</param>
/// <param name="BulkModulus">The skeleton's, for those values.</param>
internal sealed record RockLaw(
    string Name, IReadOnlyList<Property> Properties, Func<PropertyValues, Surroundings, PointLaw> Create,
    Func<PropertyValues, PointLaw> CreateDry, Func<PropertyValues, double> BulkModulus)
{
    /// <summary>Every law. The first is the default.</summary>
    public static IReadOnlyList<RockLaw> All => [Elastic.Law, TransverselyIsotropic.Law, NortonCreep.Law];

    /// <summary>What it adds to the <see cref="PointOutputs"/> of every material.</summary>
    public IReadOnlyList<(string Name, string Unit)> Outputs { get; init; } = [];

    /// <summary>Why values that are each valid cannot hold together, or null. The flag says that the mesh is 2D.</summary>
    public Func<PropertyValues, bool, string?> Contradiction { get; init; } = (_, _) => null;

    public static RockLaw Of<TSkeleton>(string name, IReadOnlyList<Property> properties, Func<PropertyValues, TSkeleton> create)
        where TSkeleton : struct, ISkeleton => new(
            name, properties,
            (rock, surroundings) => new MaterialPointLaw<SaturatedRock<TSkeleton>>(new(create(rock), rock, surroundings)),
            solid => new MaterialPointLaw<DrySolid<TSkeleton>>(new(create(solid), solid)),
            rock => create(rock).BulkModulus);
}
