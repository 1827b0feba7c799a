using RomPetsc.Cases;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>One direction in which a node is constrained. A scalar field's direction is x.</summary>
/// <param name="Condition">What prescribes the value; null on the axis of symmetry, and where no material is.</param>
/// <param name="Direction">A unit vector.</param>
/// <param name="Lift">The nodal vector that is 1 in this direction, 0 in the node's other ones, and has no free part.</param>
internal readonly record struct DirichletConstraint(Condition? Condition, Point3 Direction, Point3 Lift = default);

/// <summary>
/// The independent directions in which each node of a field is constrained in one phase, on a rank's own cells.
/// </summary>
internal sealed class DirichletConstraints
{
    /// <summary>Normals less than about 30° apart belong to one smooth side.</summary>
    private const double SmoothCosine = 0.87;

    /// <summary>A direction within this angle, in radians, of the span of others adds nothing to them.</summary>
    private const double DependentWithin = 1e-3;

    private static readonly DirichletConstraint[] Axes =
        [.. Enumerable.Range(0, 3).Select(axis => new DirichletConstraint(null, Point3.Axis(axis), Point3.Axis(axis)))];

    private readonly Dictionary<int, DirichletConstraint[]> byNode = [];
    private readonly HashSet<Condition> reported;
    private readonly Samples samples;
    private readonly Findings findings;

    /// <summary>A condition that gives way to another gets a warning, and joins those that have been reported.</summary>
    public DirichletConstraints(
        Binding binding, Numbering space, int field, int phase, Findings findings, HashSet<Condition> reported)
    {
        (samples, this.findings, this.reported) = (binding.Samples, findings, reported);
        Outside = binding.Occupancy.NodesOutside(space, phase, pores: field == Field.Pressure);
        DirichletConstraint[] all = Axes[..(field == Field.Displacement ? binding.Cells.Dimension : 1)];
        foreach (var claims in Claims(binding, space, field, phase).Where(claim => space.IsOnOwnCell(claim.Node))
            .GroupBy(claim => claim.Node, claim => claim.Constraint))
        {
            byNode[claims.Key] = Settle(Outside[claims.Key] ? claims.Concat(all) : claims, space.Positions[claims.Key]);
        }
        foreach (int node in Enumerable.Range(0, space.Count).Where(node => Outside[node] && space.IsOnOwnCell(node)))
            byNode.TryAdd(node, all);
    }

    /// <summary>By node: whether no equation governs it, so that it is constrained in all directions.</summary>
    public bool[] Outside { get; }

    /// <summary>By node.</summary>
    public IReadOnlyDictionary<int, DirichletConstraint[]> ByNode => byNode;

    public Constraints On(LocalNumbering space, int components)
    {
        int[] nodes = [.. Enumerable.Range(0, space.Kept.Length).Where(node => byNode.ContainsKey(space.Kept[node]))];
        var projectors = new double[nodes.Length * components * components];
        for (int k = 0; k < nodes.Length; k++)
        {
            var atNode = byNode[space.Kept[nodes[k]]];
            for (int a = 0; a < components && atNode.Length < components; a++)
            {
                var row = Tidy(FreePart(Point3.Axis(a), atNode), 1e-13);
                for (int b = 0; b < components; b++)
                    projectors[(k * components + a) * components + b] = row[b];
            }
        }
        return new(components, nodes, projectors) { Outside = Array.ConvertAll(space.Kept, node => Outside[node]) };
    }

    /// <summary>What is asked of each node, strongest first. A normal's length is its weight in the node's mean normal.</summary>
    private IEnumerable<(int Node, DirichletConstraint Constraint)> Claims(Binding binding, Numbering space, int field, int phase)
    {
        var cells = binding.Cells;
        if (field == Field.Displacement && cells.Geometry == Geometry.Axisymmetric)
        {
            foreach (int node in Enumerable.Range(0, space.Count).Where(node => space.Positions[node].X <= cells.Tolerance))
                yield return (node, new(null, Point3.Axis(0)));
        }

        var map = cells.NewMap();
        foreach (var condition in binding.Conditions.Where(
            each => each.Prescribes && each.Field == field && each.Period.Overlaps(binding.Case.Phases[phase])).Reverse())
        {
            var seen = new HashSet<int>();
            // Nodes without material follow a prescribed motion too, so that a material that is placed there meets no jump.
            Side[] waiting = field == Field.Displacement && binding.Case.IsStaged
                ? binding.Boundaries[condition.Boundary]?.Sides ?? []
                : [];
            foreach (var (index, side) in waiting.Concat(binding.SidesOf(condition, phase)).Index())
            {
                foreach (var (node, place) in space.NodesOn(side).Where(on => index >= waiting.Length || Outside[on.Node]))
                {
                    if (condition.Axis == Condition.AlongNormal)
                        yield return (node, new(condition, WeightedNormal(cells, map, side, space.Element(side.Cell), place)));
                    else if (seen.Add(node))
                        yield return (node, new(condition, Point3.Axis(condition.Axis)));
                }
            }
        }
    }

    /// <summary>Weighted by the facet's angle at the node, so that the mean does not depend on how a surface is cut up.</summary>
    private static Point3 WeightedNormal(CellTable cells, CellMap map, Side facet, LagrangeElement element, int place)
    {
        var area = cells.Load(map, facet.Cell).AreaVector(facet.Index, element.Nodes, place);
        var normal = area.Length > 0 ? area.Normalised() : cells.Normal(facet);
        int[] ring = cells.Entity(facet).Vertices;
        int at = Array.IndexOf(ring, place);
        if (at < 0 || ring.Length == 2)
            return normal;
        Point3 Corner(int ahead) => cells.Position(cells.Nodes(facet.Cell)[ring[(at + ahead) % ring.Length]]);
        Point3 next = Corner(1) - Corner(0), previous = Corner(ring.Length - 1) - Corner(0);
        return Math.Atan2(next.Cross(previous).Length, next.Dot(previous)) * normal;
    }

    /// <summary>Rounds away the noise in components that are 0 or ±1, so that sides along the axes are fixed exactly.</summary>
    private static Point3 Tidy(Point3 vector, double noise)
    {
        double Round(double value) => Math.Abs(value) < noise ? 0 : Math.Abs(value) > 1 - 1e-15 ? Math.Sign(value) : value;
        return new(Round(vector.X), Round(vector.Y), Round(vector.Z));
    }

    private static Point3 FreePart(Point3 vector, DirichletConstraint[] atNode) =>
        atNode.Aggregate(vector, (rest, constraint) => rest - vector.Dot(constraint.Direction) * constraint.Lift);

    /// <summary>Gives the normals of each smooth side their mean direction.</summary>
    private static IEnumerable<DirichletConstraint> Smoothed(IEnumerable<DirichletConstraint> claims)
    {
        var sums = new List<Point3>();
        var members = new List<(Condition? Condition, int Sum)>();
        foreach (var (condition, direction, _) in claims)
        {
            var unit = direction.Normalised();
            int side = condition?.Axis != Condition.AlongNormal ? -1 : members.FindIndex(member =>
                member.Condition?.Axis == Condition.AlongNormal && sums[member.Sum].Normalised().Dot(unit) > SmoothCosine);
            if (side < 0)
                sums.Add(default);
            int sum = side < 0 ? sums.Count - 1 : members[side].Sum;
            sums[sum] += direction;
            if (!members.Contains((condition, sum)))
                members.Add((condition, sum));
        }
        return members.Select(member => new DirichletConstraint(member.Condition, Tidy(sums[member.Sum].Normalised(), 1e-8)));
    }

    private DirichletConstraint[] Settle(IEnumerable<DirichletConstraint> claims, Point3 position)
    {
        DirichletConstraint[] kept = [];
        foreach (var claim in Smoothed(claims))
        {
            if (kept.Length == 3 || !(FreePart(claim.Direction, kept).Length > DependentWithin))
            {
                WarnIfOverruled(claim, kept, position);
                continue;
            }
            kept = [.. kept, claim];
            var lifts = Frame.DualOf([.. kept.Select(constraint => constraint.Direction)]);
            for (int k = 0; k < kept.Length; k++)
                kept[k] = kept[k] with { Lift = lifts[k] };
        }
        return kept;
    }

    private void WarnIfOverruled(DirichletConstraint dropped, DirichletConstraint[] kept, Point3 position)
    {
        if (dropped.Condition is not { } condition || reported.Contains(condition))
            return;
        var winners = Array.FindAll(kept, constraint => Math.Abs(dropped.Direction.Dot(constraint.Lift)) > DependentWithin);
        (double, Formula)[] implied =
        [
            .. winners.Where(constraint => constraint.Condition is not null)
                .Select(constraint => (dropped.Direction.Dot(constraint.Lift), constraint.Condition!.Value)),
        ];
        if (winners.Length == 0 || !samples.Differ(condition.Value, implied, position))
            return;
        reported.Add(condition);
        string winner = winners[0].Condition is { } other ? $"'{other.Key}'" : "the axis, where ux = 0";
        findings.Warn(
            condition.Value.Origin,
            $"'{condition.Key}' gives way to {winner} at the nodes that they share, such as {position}, and their values differ.",
            "Where two groups meet, the later one in the file wins.");
    }
}
