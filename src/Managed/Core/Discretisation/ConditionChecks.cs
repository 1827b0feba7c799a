using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>Finds boundary conditions that cannot all hold, or whose meaning is in doubt.</summary>
internal static class ConditionChecks
{
    public static void Check(Binding binding, Findings findings)
    {
        foreach (var condition in binding.Conditions.Where(each => each.Axis == Condition.AlongNormal && !each.Value.IsZero()))
        {
            if (binding.Boundaries[condition.Boundary] is { HasInnerFacets: true } && HasNoOutside(condition, binding))
            {
                findings.Warn(condition.Value.Origin, $"'{condition.Key}' acts on facets inside the mesh, which have no outside.",
                    "Their normal is taken from the order of their nodes in the mesh file: check the sign.");
            }
        }

        var cells = binding.Cells;
        var byBoundary = binding.Conditions.ToLookup(condition => condition.Boundary);
        var shared = binding.Boundaries.Index()
            .SelectMany(boundary => boundary.Item?.Sides ?? [], (boundary, facet) => (Boundary: boundary.Index, Facet: facet))
            .Where(use => use.Facet.Dimension == cells.Dimension - 1)
            .GroupBy(use => cells.Key(use.Facet))
            .Where(uses => uses.Count() > 1);
        var reported = new HashSet<(Condition, Condition)>();
        foreach (var uses in shared)
        {
            var facet = uses.First().Facet;
            var (normal, centre) = (cells.Normal(facet), cells.Centre(facet));
            Condition[] conditions = [.. uses.SelectMany(use => byBoundary[use.Boundary])];
            var pairs = conditions.SelectMany(
                later => conditions.Where(each => each.Boundary < later.Boundary && each.Period.Overlaps(later.Period)),
                ValueTuple.Create);
            foreach (var (later, earlier) in pairs)
            {
                if (!Contradict(later, earlier, normal, centre, binding.Samples) || !reported.Add((later, earlier)))
                    continue;
                findings.Error(
                    later.Value.Origin,
                    $"'{later.Key}' contradicts '{earlier.Key}' (line {earlier.Value.Origin.Line}): "
                        + $"both groups hold the facet at {centre}.",
                    "Remove one of them, or make groups or times that do not overlap.");
            }
        }
    }

    /// <summary>Where one side is placed later or dug out sooner, the normal points out of the other.</summary>
    private static bool HasNoOutside(Condition condition, Binding binding) =>
        binding.Case.Phases.During(condition.Period).Any(phase => binding.SidesOf(condition, phase).Any(side =>
            binding.ViewsOf(side, needsPores: false, phase)
                .Select(view => binding.Occupancy.Precedence(binding.Occupancy.In(phase)[view.Cell])).ToArray()
                is [var one, var other] && one == other));

    /// <summary>Two loads add. A load on a prescribed value would be lost, and two prescribed values must agree.</summary>
    private static bool Contradict(Condition one, Condition other, Point3 normal, Point3 position, Samples samples)
    {
        double cosine = one.Direction(normal).Dot(other.Direction(normal));
        if (one.Field != other.Field || !(Math.Abs(cosine) > 1 - 1e-9))
            return false;
        return one.Prescribes && other.Prescribes
            ? samples.Differ(one.Value, [(Math.Sign(cosine), other.Value)], position)
            : one.Prescribes || other.Prescribes;
    }
}
