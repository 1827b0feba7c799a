using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Cases.Terms;

/// <summary>The terms of a case's model.</summary>
internal static class TermList
{
    /// <summary>The materials come first, so a material's index is also that of its term.</summary>
    public static Term[] Of(IReadOnlyList<MaterialDefinition> materials, IReadOnlyList<BoundaryDefinition> boundaries)
    {
        var wet = materials.Index().Where(material => !material.Item.IsDry).ToList();
        return
        [
            .. materials.Select((material, index) => material.IsDry ? Solid(material, index) : Rock(material, index)),
            .. wet.Select(material => Enthalpy(material.Item, material.Index)),
            .. boundaries.SelectMany(OnFacets),
            .. wet.Where(material => material.Item.Upwind).Select(material => Upwind(material.Item, material.Index)),
        ];
    }

    public static string KeyOfEnthalpy(MaterialDefinition material) => $"{KeyOf(material)}.carried_enthalpy";

    public static string KeyOf(MaterialDefinition material) => $"materials.{material.Group}";

    private static Term Rock(MaterialDefinition material, int index) => new(
        KeyOf(material), new TermDomain.Cells(index),
        (parameters, surroundings) => material.Law.Create(material.At(parameters), surroundings))
    {
        // The porosity of a rock that is idealised as having none turns negative under the least load.
        Waived =
        [
            .. RockLimits.OfAllRock.Where(limit => (limit == RockLimits.Advection && material.Upwind)
                || (limit == RockLimits.ClosedPores && material.IsZero(RockProperties.Porosity))),
            .. material.Water.IsIapws ? [] : RockLimits.OfIapws,
        ],
    };

    private static Term Solid(MaterialDefinition material, int index) =>
        new(KeyOf(material), new TermDomain.Cells(index), (parameters, _) => material.Law.CreateDry(material.At(parameters)));

    private static Term Enthalpy(MaterialDefinition material, int index) => new(
        KeyOfEnthalpy(material), new TermDomain.OpenNodes(index),
        (parameters, surroundings) => material.Law.Create(material.At(parameters), surroundings, RockTerm.CarriedEnthalpy));

    private static Term Upwind(MaterialDefinition material, int index) => new(
        $"{KeyOf(material)}.upwinding", new TermDomain.Cells(index),
        (parameters, surroundings) => material.Law.Create(material.At(parameters), surroundings, RockTerm.Upwinding));

    private static IEnumerable<Term> OnFacets(BoundaryDefinition boundary, int index) =>
        from each in boundary.Laws
        let facets = new TermDomain.Facets(index, NeedsPores: each.Law.Law.Declaration.Fields.Contains(Field.Pressure))
        select new Term(each.Key, facets, (_, _) => each.Law.Law) { Loads = each.Loads, Period = boundary.Period };
}
