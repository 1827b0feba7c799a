using RomPetsc.Cases;

namespace RomPetsc.Discretisation;

/// <summary>A rank's share of the ways in which water or heat passes through the group of a quantity.</summary>
/// <param name="Quantity">An index into the case's quantities.</param>
/// <param name="Loads">The fluxes that the case gives, on the group's facets alone.</param>
/// <param name="Facets">The <see cref="CellBlock.Ids"/> of the group's facets in the boundaries' laws.</param>
/// <param name="Reactions">By phase: the owned nodes where the field is prescribed, and the group's share of each.</param>
internal sealed record Outlet(int Quantity, DiscreteLoad[] Loads, HashSet<long> Facets, (int Node, double Share)[][] Reactions)
{
    /// <summary>
    /// By node. Where the group ends and the prescribed side goes on, their facets share the node by their areas.
    /// </summary>
    public static Dictionary<int, double> SharesOfReactions(Domain domain, Region region, int field, int phase)
    {
        var (binding, cells, space) = (domain.Binding, domain.Binding.Cells, domain.Space(field));
        if (region.Dimension != cells.Dimension - 1)
        {
            return region.Sides.SelectMany(space.NodesOn, (_, on) => on.Node).Distinct()
                .Where(domain.DirichletConstraints[phase][field].ByNode.ContainsKey).ToDictionary(node => node, _ => 1.0);
        }

        HashSet<SideKey> own = FacetsOf(region, cells);
        CaseDefinition definition = binding.Case;
        return binding.Conditions
            .Where(each => each.Prescribes && each.Field == field && each.Period.Overlaps(definition.Phases[phase]))
            .SelectMany(condition => binding.SidesOf(condition, phase))
            .Where(side => side.Dimension == cells.Dimension - 1).DistinctBy(cells.Key)
            .Select(facet => (Facet: facet, Area: Area(cells, facet), IsOwn: own.Contains(cells.Key(facet))))
            .SelectMany(each => space.NodesOn(each.Facet), (each, on) => (on.Node, each.Area, each.IsOwn))
            .GroupBy(each => each.Node).Where(at => at.Any(each => each.IsOwn))
            .ToDictionary(at => at.Key, at => at.Where(each => each.IsOwn).Sum(each => each.Area) / at.Sum(each => each.Area));
    }

    public static HashSet<SideKey> FacetsOf(Region region, CellTable cells) =>
        [.. region.Sides.Where(side => side.Dimension == cells.Dimension - 1).Select(cells.Key)];

    /// <summary>Without the ring of axisymmetry, which is about the same on both sides of a node.</summary>
    private static double Area(CellTable cells, Side facet)
    {
        var (map, rule) = (cells.Load(cells.NewMap(), facet.Cell), cells.Rule(facet));
        return Enumerable.Range(0, rule.Count).Sum(q => rule.Weights[q] * map.AreaVector(facet.Index, rule, q).Length);
    }
}
