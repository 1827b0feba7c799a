using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Which of a rank's cells and sides, with the overlap, each material, boundary and quantity of a case stands for. A null follows
/// an error.
/// </summary>
internal sealed class Binding
{
    private readonly Region?[] materials;
    private readonly GroupFinder finder;
    private readonly Dictionary<(int Boundary, bool NeedsPores, int Phase), Side[]> sidesThere = [];

    public Binding(CaseDefinition definition, CellTable cells, Side[] outerFacets, Findings findings)
    {
        (Case, Cells, Samples) = (definition, cells, new(definition));
        int dimension = cells.Dimension;
        Conditions = Discretisation.Conditions.Of(definition, dimension);
        bool ungrouped = !cells.Mesh.Sets.Any(set => set.Dimension == dimension && set.Groups.Length > 0);
        finder = new GroupFinder(cells, outerFacets, findings)
        {
            SoleMaterial = ungrouped && definition.Materials is [var only] ? only.Group : null,
        };
        int[] lower = [.. Enumerable.Range(0, dimension).Reverse()];

        materials = [.. definition.Materials.Select(each => finder.Find(each.Groups, [dimension], "a material", each.Origin))];
        Boundaries = [.. definition.Boundaries.Select((boundary, index) =>
            Array.Find(Conditions, condition => condition.Boundary == index && condition.NeedsFacets) is { } onFacets
                ? finder.Find(boundary.Groups, [dimension - 1], $"'{onFacets.Key}'", boundary.Origin)
                : finder.Find(boundary.Groups, [.. lower, dimension], "a boundary", boundary.Origin))];
        Quantities = [.. definition.Quantities.Select(quantity => quantity.Group is null
            ? null
            : RegionOfTable(quantity.Group) ?? finder.Find(
                quantity.Group, quantity.Outflow is null ? [dimension, .. lower] : [.. lower, dimension],
                $"the quantity '{quantity.Name}'", quantity.Origin))];
        Occupancy = new Occupancy(definition, cells, materials, findings);
    }

    public CaseDefinition Case { get; private set; }

    public CellTable Cells { get; private set; }

    public ICommunicator Ranks => Cells.Ranks;

    public Samples Samples { get; private set; }

    public Condition[] Conditions { get; }

    public Occupancy Occupancy { get; }

    public Region?[] Boundaries { get; }

    /// <summary>Null also for a quantity at a probe.</summary>
    public Region?[] Quantities { get; }

    /// <summary>Collective. The same sides on the mesh that the case's move gives at these parameters.</summary>
    public Binding Moved(double[] parameters, bool[]? takenAsCurved = null)
    {
        var moved = (Binding)MemberwiseClone();
        moved.Cells = Cells.Moved(point => Case.Mesh.Moved(parameters, point), takenAsCurved);
        moved.Samples = new Samples(Case, parameters);
        return moved;
    }

    public Binding With(GeometryInterpolation interpolation)
    {
        var copy = (Binding)MemberwiseClone();
        copy.Case = Case with { Mesh = Case.Mesh with { Interpolation = interpolation } };
        return copy;
    }

    /// <summary>Where a point of the mesh file lies.</summary>
    public Point3 Place(Point3 inFile) => Case.Mesh.Moved(Samples.Nominal, inFile);

    public Side[] SidesOf(Condition condition, int phase) =>
        SidesOf(condition.Boundary, needsPores: condition.Field == Field.Pressure, phase);

    /// <summary>Those on which it acts at any time.</summary>
    public Side[] SidesOf(Condition condition) =>
        [.. Case.Phases.During(condition.Period).SelectMany(phase => SidesOf(condition, phase)).Distinct()];

    /// <summary>Those that a material has in this phase, each seen from the cell whose material stays longest.</summary>
    public Side[] SidesOf(int boundary, bool needsPores, int phase)
    {
        if (!sidesThere.TryGetValue((boundary, needsPores, phase), out Side[]? sides))
        {
            sidesThere[(boundary, needsPores, phase)] = sides =
                [.. (Boundaries[boundary]?.Sides ?? []).SelectMany(side => ViewsOf(side, needsPores, phase).Take(1))];
        }
        return sides;
    }

    /// <summary>A side from each cell that has it in this phase, by precedence. Of equals, the given one is first.</summary>
    public IEnumerable<Side> ViewsOf(Side side, bool needsPores, int phase) =>
        (side.Dimension == Cells.Dimension ? [side] : finder.SidesLike(side).Prepend(side).Distinct())
            .Where(view => Occupancy.Has(view.Cell, phase, needsPores))
            .OrderBy(view => Occupancy.Precedence(Occupancy.In(phase)[view.Cell]));

    /// <summary>Those of one material, or of all.</summary>
    public IEnumerable<Side> CellsOf(int? material) =>
        (material is null ? Enumerable.Range(0, Cells.Count) : Occupancy.CellsOf(material.Value))
            .Select(cell => new Side(cell, Cells.Dimension, 0));

    /// <summary>Collective. The mesh's groups, then the reserved names that the case uses.</summary>
    public GroupUse[] Uses()
    {
        var mesh = Cells.Mesh;
        var sizes = mesh.Sets.SelectMany(set => set.Groups, (set, tag) => (set, tag))
            .ToLookup(member => (member.set.Dimension, member.tag), member => member.set.Total);
        Region[] regions = [.. materials.Concat(Boundaries).Concat(Quantities).OfType<Region>()];
        return [.. mesh.Groups.Union(regions.SelectMany(region => region.Groups)).Select(group =>
        {
            bool Covers(Region? region) => region is not null && region.Groups.Contains(group);
            int material = Array.FindIndex(materials, Covers);
            long elements = group.Tag != 0 ? sizes[(group.Dimension, group.Tag)].Sum()
                : material >= 0 ? Cells.CountOnAllRanks(CellsOf(material))
                : Cells.CountOnAllRanks(finder.Find(group.Name!, [group.Dimension], "", default)?.Sides ?? []);
            return new GroupUse(group.Dimension, group.Tag, group.Name, elements,
                [.. Case.Materials.Where((_, index) => Covers(materials[index]))],
                [.. Case.Boundaries.Where((_, index) => Covers(Boundaries[index]))]);
        })];
    }

    /// <summary>A quantity may name a material or a boundary that lists its groups, if no group has that name.</summary>
    private Region? RegionOfTable(string name)
    {
        int material = Spelling.IndexOf(name, [.. Case.Materials.Select(each => each.Group)]);
        int boundary = Spelling.IndexOf(name, [.. Case.Boundaries.Select(each => each.Group)]);
        return finder.HasGroup(name) ? null
            : material >= 0 && !Case.Materials[material].Groups.Contains(Case.Materials[material].Group)
                ? materials[material] is { } cells ? cells with { Material = material } : null
            : boundary >= 0 && !Case.Boundaries[boundary].Groups.Contains(Case.Boundaries[boundary].Group) ? Boundaries[boundary]
            : null;
    }
}
