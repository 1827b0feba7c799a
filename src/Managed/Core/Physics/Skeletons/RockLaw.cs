using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Unsaturated;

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

    /// <summary>The law of one of a porous rock's terms. Its pores let air in if it has a retention curve.</summary>
    public abstract PointLaw Create(PropertyValues rock, Surroundings surroundings, RockTerm term = RockTerm.Balances);

    /// <summary>That of a solid without pores.</summary>
    public abstract PointLaw CreateDry(PropertyValues solid);

    private sealed record OfSkeleton<TSkeleton>(
        string Name, IReadOnlyList<Property> Properties, Func<Coefficients, TSkeleton> Skeleton,
        Func<PropertyValues, double> BulkModulus) : RockLaw(Name, Properties, BulkModulus)
        where TSkeleton : struct, ISkeleton
    {
        /// <summary>The terms of the flow follow the skeleton only if a formula reads its answer.</summary>
        public override PointLaw Create(PropertyValues rock, Surroundings surroundings, RockTerm term = RockTerm.Balances)
        {
            var coefficients = new Coefficients(rock);
            return term == RockTerm.Balances || rock.LastStateVariable >= StateVariable.PlasticStrain
                ? WithPores(Skeleton(coefficients), coefficients, surroundings, term)
                : WithPores(new NoSkeleton(), coefficients, surroundings, term);
        }

        public override PointLaw CreateDry(PropertyValues solid)
        {
            var coefficients = new Coefficients(solid);
            return Make(new DrySolid<TSkeleton>(Skeleton(coefficients), coefficients, BulkModulus), coefficients);
        }

        private static MaterialPointLaw<TLaw> Make<TLaw>(TLaw law, Coefficients coefficients)
            where TLaw : struct, IMaterialLaw => new(law, coefficients);

        private PointLaw WithPores<TAny>(TAny skeleton, Coefficients coefficients, Surroundings surroundings, RockTerm term)
            where TAny : struct, ISkeleton
        {
            if (!coefficients.Typical.Has(UnsaturatedProperties.Retention))
                return Of(new SaturatedPores());
            surroundings = surroundings with { Water = surroundings.Water.BesideAir };
            return Of(new UnsaturatedPores(
                coefficients, surroundings, BulkModulus, Variable.FirstOfSkeleton + TAny.Declaration.State.Count));

            PointLaw Of<TPores>(TPores pores)
                where TPores : struct, IPores
            {
                var parts = new RockParts<TAny, TPores>(skeleton, pores, coefficients, surroundings, BulkModulus);
                return term switch
                {
                    RockTerm.Balances => Make(new PorousRock<TAny, TPores>(parts), coefficients),
                    RockTerm.CarriedEnthalpy => Make(new CarriedEnthalpy<TAny, TPores>(parts), coefficients),
                    _ => Make(new Upwinding<TAny, TPores>(parts), coefficients),
                };
            }
        }
    }
}

/// <summary>The terms that a porous material adds to a model.</summary>
internal enum RockTerm { Balances, CarriedEnthalpy, Upwinding }
