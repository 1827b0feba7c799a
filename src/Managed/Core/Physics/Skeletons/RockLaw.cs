namespace RomPetsc.Physics.Skeletons;

/// <summary>A law for the rock's skeleton, as the case file names it.</summary>
/// <param name="Name">The value of <c>law</c> in a material.</param>
/// <param name="Properties">Its keys, beside <see cref="RockProperties.All"/>.</param>
/// <param name="Create">Makes the law for one set of values.</param>
internal sealed record RockLaw(
    string Name, IReadOnlyList<Property> Properties, Func<PropertyValues, Surroundings, PointLaw> Create)
{
    /// <summary>Every law. The first is the default.</summary>
    public static IReadOnlyList<RockLaw> All => [Elastic.Law, TransverselyIsotropic.Law, NortonCreep.Law];

    /// <summary>Why values that are each valid cannot hold together, or null. The flag says that the mesh is 2D.</summary>
    public Func<PropertyValues, bool, string?> Contradiction { get; init; } = (_, _) => null;
}
