using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>The quadrature points of the groups over which quantities are means or integrals.</summary>
internal static class SummedPoints
{
    /// <summary>
    /// Collective. Refuses groups that have neither a volume nor an area, and notes which of the two the others have.
    /// </summary>
    public static void Check(Binding binding, Findings findings)
    {
        CellTable cells = binding.Cells;
        foreach (var (quantity, region) in binding.Case.Quantities.Zip(binding.Quantities))
        {
            if (quantity.Over is not { } over || region is null)
                continue;
            over.IsOverFacets = region.Dimension < cells.Dimension;
            string? fault = region.Dimension < cells.Dimension - 1 ? "has neither cells nor facets"
                : region.Groups.Any(group => group.Dimension != region.Dimension) ? "joins groups of different dimensions"
                : cells.Geometry == Geometry.Axisymmetric && over.IsOverFacets
                    && !cells.Ranks.Any(region.Sides.Any(side => cells.Centre(side).X > cells.Tolerance))
                    ? "lies on the axis, and so has no area"
                    : null;
            if (fault is not null)
            {
                findings.Error(
                    quantity.Origin,
                    $"The quantity '{quantity.Name}' can be no {over.Name} over '{quantity.Group}', which {fault}.",
                    "Choose a group of cells or of facets, or remove 'over'.");
            }
        }
    }

    /// <summary>Those of one quantity in this rank's own cells, each with a key that orders them on all ranks.</summary>
    public static IEnumerable<(OutputPoint Point, (int, int, long, int) Order)> Of(int quantity, Binding binding)
    {
        var (cells, region, served) = (binding.Cells, binding.Quantities[quantity]!, new[] { quantity });
        bool needsPores = binding.Case.Quantities[quantity].NeedsPores;
        var map = cells.NewMap();
        foreach (var (side, material, lastPhase) in region.Sides.SelectMany(Views).Where(view => cells.IsOwn(view.Side.Cell)))
        {
            var (rule, id) = (cells.Rule(side), cells.Id(side.Cell));
            cells.Load(map, side.Cell);
            for (int q = 0; q < rule.Count; q++)
            {
                Point3 position = map.Position(rule, q);
                double measure = side.Dimension == cells.Dimension
                    ? Math.Abs(map.Jacobian(rule, q).Determinant)
                    : map.AreaVector(side.Index, rule, q).Length;
                var point = new OutputPoint(null, served, new(id, rule.Points[q], position), material)
                {
                    Weight = rule.Weights[q] * measure * cells.Thickness(position),
                    LastPhase = lastPhase,
                };
                yield return (point, (material, side.Index, id, q));
            }
        }

        // A facet counts once at any time. It passes from one of its cells to the other if that gets a material that
        // stays longer.
        IEnumerable<(Side Side, int Material, int? LastPhase)> Views(Side side) =>
            from phase in binding.Case.Phases.All
            from view in binding.ViewsOf(side, needsPores, phase).Take(1)
            let material = binding.Occupancy.In(phase)[view.Cell]
            where material == (region.Material ?? material)
            group phase by (view, material) into phases
            let last = phases.Max()
            let givesWay = last + 1 < binding.Case.Phases.Count
                && binding.Occupancy.In(last + 1)[phases.Key.view.Cell] == phases.Key.material
            select (phases.Key.view, phases.Key.material, givesWay ? last : (int?)null);
    }
}
