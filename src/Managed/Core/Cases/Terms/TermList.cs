using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Cases.Terms;

/// <summary>The terms of a case's model.</summary>
internal static class TermList
{
    /// <summary>The materials come first, so a material's index is also that of its term.</summary>
    public static Term[] Of(IReadOnlyList<MaterialDefinition> materials, IReadOnlyList<BoundaryDefinition> boundaries) =>
        [.. materials.Select(Rock), .. materials.Select(Enthalpy), .. boundaries.SelectMany(OnFacets)];

    public static string KeyOfEnthalpy(MaterialDefinition material) => $"{KeyOf(material)}.carried_enthalpy";

    public static string KeyOf(MaterialDefinition material) => $"materials.{material.Group}";

    private static Term Rock(MaterialDefinition material, int index) => new(
        KeyOf(material), new TermDomain.Cells(index),
        (parameters, surroundings) => material.Law.Create(material.At(parameters), surroundings));

    private static Term Enthalpy(MaterialDefinition material, int index) => new(
        KeyOfEnthalpy(material), new TermDomain.OpenNodes(index), (parameters, surroundings) =>
        {
            PropertyValues rock = material.At(parameters);
            return new PointLaw<CarriedEnthalpy>(new(rock, surroundings, material.Law.BulkModulus(rock)));
        });

    private static IEnumerable<Term> OnFacets(BoundaryDefinition boundary, int index) => boundary.Laws.Select(each =>
        new Term(each.Key, new TermDomain.Facets(index), (_, _) => each.Law.Law)
        {
            Loads = each.Loads,
            Period = boundary.Period,
        });
}
