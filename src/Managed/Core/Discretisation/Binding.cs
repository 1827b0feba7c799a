using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Discretisation;

/// <summary>Which cells and sides each material, boundary and quantity of a case stands for. A null follows an error.</summary>
internal sealed class Binding
{
    private const int None = -1;
    private readonly Region?[] materials;

    public Binding(CaseDefinition definition, CellTable cells, Side[] outerFacets, Findings findings)
    {
        (Case, Cells, Samples) = (definition, cells, new(definition));
        int dimension = cells.Dimension;
        Conditions = Discretisation.Conditions.Of(definition, dimension);
        bool ungrouped = !cells.Mesh.Sets.Any(set => set.Dimension == dimension && set.Groups.Length > 0);
        var finder = new GroupFinder(cells, outerFacets, findings)
        {
            SoleMaterial = ungrouped && definition.Materials is [var only] ? only.Group : null,
        };
        int[] lower = [.. Enumerable.Range(0, dimension).Reverse()];

        materials = [.. definition.Materials.Select(each => finder.Find(each.Group, [dimension], "a material", each.Origin))];
        Boundaries = [.. definition.Boundaries.Select((boundary, index) =>
            Array.Find(Conditions, condition => condition.Boundary == index && condition.NeedsFacets) is { } onFacets
                ? finder.Find(boundary.Group, [dimension - 1], $"'{onFacets.Key}'", boundary.Origin)
                : finder.Find(boundary.Group, [.. lower, dimension], "a boundary", boundary.Origin))];
        Quantities = [.. definition.Quantities.Select(quantity => quantity.Group is null
            ? null
            : finder.Find(quantity.Group, [dimension, .. lower], $"the quantity '{quantity.Name}'", quantity.Origin))];
        MaterialOf = AssignMaterials(findings);
        Pores = new PoreSpace(this);
    }

    public CaseDefinition Case { get; }

    public CellTable Cells { get; }

    public Samples Samples { get; }

    public Condition[] Conditions { get; }

    /// <summary>By cell.</summary>
    public int[] MaterialOf { get; }

    public PoreSpace Pores { get; }

    public Region?[] Boundaries { get; }

    /// <summary>Null also for a quantity at a probe.</summary>
    public Region?[] Quantities { get; }

    public Side[] SidesOf(Condition condition) => SidesOf(condition.Boundary, needsPores: condition.Field == Field.Pressure);

    public Side[] SidesOf(int boundary, bool needsPores) =>
        Boundaries[boundary]?.Sides is not { } sides ? [] : needsPores ? Pores.Within(sides) : sides;

    /// <summary>Those of one material, or of all.</summary>
    public IEnumerable<Side> CellsOf(int? material) => Enumerable.Range(0, Cells.Count)
        .Where(cell => material is null || MaterialOf[cell] == material)
        .Select(cell => new Side(cell, Cells.Dimension, 0));

    /// <summary>The mesh's groups, then the reserved names that the case uses.</summary>
    public GroupUse[] Uses()
    {
        var mesh = Cells.Mesh;
        var sizes = mesh.Sets.SelectMany(set => set.Groups, (set, tag) => (set, tag))
            .ToLookup(member => (member.set.Dimension, member.tag), member => (long)member.set.Count);
        Region[] regions = [.. materials.Concat(Boundaries).Concat(Quantities).OfType<Region>()];
        return [.. mesh.Groups.Union(regions.SelectMany(region => region.Groups)).Select(group =>
        {
            bool Covers(Region? region) => region is not null && region.Groups.Contains(group);
            int material = Array.FindIndex(materials, Covers), boundary = Array.FindIndex(Boundaries, Covers);
            long elements = group.Tag != 0 ? sizes[(group.Dimension, group.Tag)].Sum()
                : material >= 0 ? MaterialOf.Count(index => index == material)
                : Array.Find(regions, Covers)?.Sides.Length ?? 0;
            return new GroupUse(group.Dimension, group.Tag, group.Name, elements,
                Case.Materials.ElementAtOrDefault(material), Case.Boundaries.ElementAtOrDefault(boundary));
        })];
    }

    private int[] AssignMaterials(Findings findings)
    {
        var materialOf = new int[Cells.Count];
        Array.Fill(materialOf, None);
        bool TakesTheRest(int index) => materials[index]?.Groups is [{ Tag: 0, Name: GroupFinder.All }];
        foreach (int index in Enumerable.Range(0, materials.Length).OrderBy(TakesTheRest))
        {
            var clashes = new List<int>();
            bool yields = TakesTheRest(index);
            foreach (var (cell, _, _) in materials[index]?.Sides ?? [])
            {
                if (materialOf[cell] == None)
                    materialOf[cell] = index;
                else if (!yields || TakesTheRest(materialOf[cell]))
                    clashes.Add(cell);
            }
            foreach (var clash in clashes.GroupBy(cell => materialOf[cell], Cells.Tag))
            {
                findings.Error(
                    Case.Materials[index].Origin,
                    $"These cells have two materials, '{Case.Materials[clash.Key].Group}' and '{Case.Materials[index].Group}': "
                        + $"{MeshChecks.List([.. clash])}.",
                    "Give materials to groups that do not overlap; [materials.all] takes the cells that no other has.");
            }
        }
        // A misspelt material explains its cells already.
        if (!materials.Contains(null))
            ReportBareCells(materialOf, findings);
        return materialOf;
    }

    private void ReportBareCells(int[] materialOf, Findings findings)
    {
        var bare = Enumerable.Range(0, Cells.Count).Where(cell => materialOf[cell] == None);
        foreach (var cells in bare.GroupBy(cell => Cells.Set(cell).Groups.FirstOrDefault(), Cells.Tag))
        {
            var group = Cells.Mesh.Groups.FirstOrDefault(each => each.Dimension == Cells.Dimension && each.Tag == cells.Key);
            string label = group is null ? GroupFinder.All : GroupFinder.Label(group);
            string key = label.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-') ? label : $"\"{label}\"";
            findings.Error(
                new(Case.Source.Path),
                group is null
                    ? $"These cells are in no group and have no material: {MeshChecks.List([.. cells])}."
                    : $"The cells of the group '{label}' have no material.",
                $"Add a table [materials.{key}].");
        }
    }
}
