using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>A law for the rock's skeleton, as the case file names it. It makes the laws of a material's terms.</summary>
/// <param name="Name">The value of <c>law</c> in a material.</param>
/// <param name="Properties">Its keys, beside <see cref="RockProperties.All"/>.</param>
/// <param name="BulkModulus">The drained K in Pa, for the storage and heat terms.</param>
internal abstract record RockLaw(string Name, IReadOnlyList<Property> Properties, Func<PropertyValues, double> BulkModulus)
{
    /// <summary>Every law. The first is the default.</summary>
    public static IReadOnlyList<RockLaw> All =>
        [Elastic.Law, TransverselyIsotropic.Law, NortonCreep.Law, DruckerPrager.Law, MohrCoulomb.Law];

    /// <summary>What it adds to the <see cref="PointOutputs"/> of every material.</summary>
    public IReadOnlyList<(string Name, string Unit)> Outputs { get; init; } = [];

    /// <summary>Why values that are each valid cannot hold together, or null.</summary>
    public Func<PropertyValues, string?> Contradiction { get; init; } = _ => null;

    /// <summary>
    /// Whether rock with these properties can deform far more in shape than in volume, which locks the elements' stress.
    /// </summary>
    public Func<PropertyValues, bool> KeepsVolume { get; init; } = _ => false;

    /// <summary>Whether it has a yield surface.</summary>
    public bool CanYield => Outputs.Any(output => output.Name == Plastic.EquivalentStrain);

    /// <summary>Its own, and those of every rock.</summary>
    public IEnumerable<Property> AllProperties => Properties.Concat(RockProperties.All).DistinctBy(property => property.Key);

    public static RockLaw Of<TSkeleton>(
        string name, IReadOnlyList<Property> properties, Func<Coefficients, TSkeleton> create,
        Func<PropertyValues, double> bulkModulus)
        where TSkeleton : struct, ISkeleton => new OfSkeleton<TSkeleton>(name, properties, create, bulkModulus);

    /// <summary>The law of the saturated rock.</summary>
    public abstract PointLaw Create(PropertyValues rock, Surroundings surroundings);

    /// <summary>That of a solid without pores.</summary>
    public abstract PointLaw CreateDry(PropertyValues solid);

    public abstract PointLaw CreateCarriedEnthalpy(PropertyValues rock, Surroundings surroundings);

    public abstract PointLaw CreateUpwinding(PropertyValues rock, Surroundings surroundings);

    /// <summary>The terms of the flow follow the skeleton only if a formula reads its answer. Otherwise they have none.</summary>
    private sealed record OfSkeleton<TSkeleton>(
        string Name, IReadOnlyList<Property> Properties, Func<Coefficients, TSkeleton> Skeleton,
        Func<PropertyValues, double> BulkModulus) : RockLaw(Name, Properties, BulkModulus)
        where TSkeleton : struct, ISkeleton
    {
        public override PointLaw Create(PropertyValues rock, Surroundings surroundings) =>
            Make(rock, coefficients => new SaturatedRock<TSkeleton>(Parts(Skeleton, coefficients, surroundings)));

        public override PointLaw CreateDry(PropertyValues solid) =>
            Make(solid, coefficients => new DrySolid<TSkeleton>(Skeleton(coefficients), coefficients, BulkModulus));

        public override PointLaw CreateCarriedEnthalpy(PropertyValues rock, Surroundings surroundings) => ReadsSkeleton(rock)
            ? Make(rock, each => new CarriedEnthalpy<TSkeleton>(Parts(Skeleton, each, surroundings)))
            : Make(rock, each => new CarriedEnthalpy<NoSkeleton>(Parts(_ => new NoSkeleton(), each, surroundings)));

        public override PointLaw CreateUpwinding(PropertyValues rock, Surroundings surroundings) => ReadsSkeleton(rock)
            ? Make(rock, each => new Upwinding<TSkeleton>(Parts(Skeleton, each, surroundings)))
            : Make(rock, each => new Upwinding<NoSkeleton>(Parts(_ => new NoSkeleton(), each, surroundings)));

        private static bool ReadsSkeleton(PropertyValues rock) => rock.LastStateVariable >= StateVariable.PlasticStrain;

        private static MaterialPointLaw<TLaw> Make<TLaw>(PropertyValues rock, Func<Coefficients, TLaw> create)
            where TLaw : struct, IMaterialLaw
        {
            var coefficients = new Coefficients(rock);
            return new(create(coefficients), coefficients);
        }

        private RockParts<TAny> Parts<TAny>(Func<Coefficients, TAny> create, Coefficients coefficients, Surroundings surroundings)
            where TAny : struct, ISkeleton => new(create(coefficients), coefficients, surroundings, BulkModulus);
    }
}
