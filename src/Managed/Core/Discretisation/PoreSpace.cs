using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Discretisation;

/// <summary>The part of the mesh that holds water: the cells of the materials that are not dry, with their sides.</summary>
internal sealed class PoreSpace
{
    private readonly CellTable cells;
    private readonly bool[] isDry;
    private readonly HashSet<SideKey> wetSides = [];

    public PoreSpace(Binding binding)
    {
        cells = binding.Cells;
        bool[] dryMaterials = [.. binding.Case.Materials.Select(material => material.IsDry)];
        isDry = Array.ConvertAll(binding.MaterialOf, material => material >= 0 && dryMaterials[material]);
        IsEverywhere = !isDry.Contains(true);
        if (IsEverywhere)
            return;

        // Only a side that a dry cell shares can be in doubt.
        bool[] touchesDry = new bool[cells.Mesh.Nodes.Length];
        foreach (int cell in Enumerable.Range(0, cells.Count).Where(cell => isDry[cell]))
        {
            foreach (int vertex in cells.Vertices(cell))
                touchesDry[vertex] = true;
        }
        wetSides.UnionWith(
            from cell in Enumerable.Range(0, cells.Count)
            where !isDry[cell] && cells.Vertices(cell).ToArray().Any(vertex => touchesDry[vertex])
            from dimension in Enumerable.Range(0, cells.Dimension)
            from index in Enumerable.Range(0, cells.Reference(cell).Entities[dimension].Length)
            select cells.Key(new Side(cell, dimension, index)));
    }

    public bool IsEverywhere { get; }

    public bool Contains(int cell) => !isDry[cell];

    /// <summary>Those that belong to a cell with pores, whichever cell they are seen from.</summary>
    public Side[] Within(Side[] sides) => IsEverywhere ? sides : Array.FindAll(
        sides, side => !isDry[side.Cell] || (side.Dimension < cells.Dimension && wetSides.Contains(cells.Key(side))));

    /// <summary>The nodes that only dry cells have. No equation governs their pressure.</summary>
    public IEnumerable<int> NodesOutside(Numbering space)
    {
        if (IsEverywhere)
            return [];
        bool[] isWet = new bool[space.Count];
        foreach (int cell in Enumerable.Range(0, cells.Count).Where(Contains))
        {
            foreach (int node in space.NodesOf(cell))
                isWet[node] = true;
        }
        return Enumerable.Range(0, space.Count).Where(node => !isWet[node]);
    }

    /// <summary>Reports conditions and sources of water that meet only dry material, and a pressure that nothing fixes.</summary>
    public static void Check(Domain domain, Findings findings)
    {
        Binding binding = domain.Binding;
        foreach (Condition condition in binding.Conditions.Where(each => each.Field == Field.Pressure))
        {
            if (binding.Boundaries[condition.Boundary] is { Sides.Length: > 0 } && binding.SidesOf(condition).Length == 0)
            {
                findings.Warn(
                    condition.Value.Origin, $"'{condition.Key}' has no effect: its group touches only dry material.",
                    "Remove it, or put it on the border between the dry material and the rock.");
            }
        }
        MaterialDefinition[] wet = [.. binding.Case.Materials.Where(material => !material.IsDry)];
        if (wet.Length > 0 && wet.All(each => each.IsZero(RockProperties.BiotCoefficient) && each.IsZero(RockProperties.Porosity))
            && !binding.Conditions.Any(each => each.Field == Field.Pressure && (each.Prescribes || each.BelongsToTerm)))
        {
            findings.Error(
                wet[0].Origin,
                    "Nothing determines the pore pressure: no material stores water, and no boundary gives a pressure.",
                "For a solid without pores, write dry = true.");
        }
        foreach (var (source, location) in binding.Case.PointSources.Zip(domain.Sources))
        {
            if (findings.Errors.Count == 0 && source.Water?.IsZero() == false && !binding.Pores.Contains(location.Cell))
                findings.Error(source.Origin, $"The source '{source.Name}' puts water into dry material.", "Move it into rock.");
        }
    }
}
