namespace RomPetsc.Physics.Skeletons;

/// <summary>A law for the rock's skeleton, as the case file names it.</summary>
/// <param name="Name">The value of <c>law</c> in a material.</param>
/// <param name="Properties">Its keys, beside <see cref="RockProperties.All"/>.</param>
internal sealed record RockLaw(string Name, IReadOnlyList<Property> Properties)
{
    public static readonly Property YoungModulus =
        new("young_modulus", "Pa", Interval.Positive, Interval.Closed(1e5, 1e12), "drained Young's modulus");

    public static readonly Property PoissonRatio = new("poisson_ratio", "", new(-1, 0.5), Interval.Any, "drained Poisson's ratio");

    /// <summary>Every law. The first is the default.</summary>
    public static IReadOnlyList<RockLaw> All { get; } = [new("elastic", [YoungModulus, PoissonRatio])];

    /// <summary>Why values that are each valid cannot hold together, or null. The flag says that the mesh is 2D.</summary>
    public Func<PropertyValues, bool, string?> Contradiction { get; init; } = (_, _) => null;
}
