using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>Which material fills each cell, in each phase.</summary>
internal sealed class Occupancy
{
    public const int None = -1;

    private readonly CaseDefinition definition;
    private readonly CellTable cells;
    private readonly int[][] byMaterial, byPhase;

    /// <param name="definition">The case.</param>
    /// <param name="cells">The mesh.</param>
    /// <param name="regions">Each material's cells; null after an error.</param>
    /// <param name="findings">Gets the cells that have two materials at once, or never any.</param>
    public Occupancy(CaseDefinition definition, CellTable cells, Region?[] regions, Findings findings)
    {
        (this.definition, this.cells) = (definition, cells);
        byMaterial = new int[regions.Length][];
        byPhase = [.. definition.Phases.All.Select(_ => Empty())];
        Lasting = Empty();
        bool TakesTheRest(int material) => regions[material]?.Groups.Any(
            group => group is { Tag: 0, Name: GroupFinder.All }) == true;
        foreach (int material in Enumerable.Range(0, regions.Length).OrderBy(TakesTheRest))
        {
            // Their periods decide, and not the phases, so that a shorter run starts from the same state.
            Period period = definition.Materials[material].Period;
            int[] before = [.. Enumerable.Range(0, regions.Length).Where(
                other => TakesTheRest(material) && !TakesTheRest(other) && definition.Materials[other].Period.Overlaps(period))];
            Fill(material, [.. (regions[material]?.Sides ?? []).Where(side => !before.Any(other => Fills(other, side.Cell)))],
                findings);
        }

        // A misspelt material explains its cells already.
        if (!regions.Contains(null))
            ReportBareCells(findings);

        int[] Empty() => [.. Enumerable.Repeat(None, cells.Count)];
    }

    /// <summary>By cell: of the materials that it ever has, the one with the best <see cref="Precedence"/>.</summary>
    public int[] Lasting { get; }

    /// <summary>By cell; <see cref="None"/> where there is no material then.</summary>
    public int[] In(int phase) => byPhase[phase];

    /// <summary>Those that it fills while it is there, ascending.</summary>
    public int[] CellsOf(int material) => byMaterial[material];

    public bool Fills(int material, int cell) => Array.BinarySearch(byMaterial[material], cell) >= 0;

    public IEnumerable<int> MaterialsOf(int cell) => Enumerable.Range(0, byMaterial.Length).Where(each => Fills(each, cell));

    /// <summary>Whether a cell has a material in this phase, or one with pores.</summary>
    public bool Has(int cell, int phase, bool pores) =>
        byPhase[phase][cell] is not None and var material && !(pores && IsDry[material]);

    /// <summary>Collective. Likewise for the cell of a location, on any rank.</summary>
    public bool Has(Location at, int phase, bool pores) => cells.AtOwner(at.CellId, cell => Has(cell, phase, pores));

    /// <summary>Collective.</summary>
    public int LastingAt(Location at) => cells.AtOwner(at.CellId, cell => Lasting[cell]);

    public bool IsPermanent(int material) => definition.Materials[material].Period == Period.Always;

    /// <summary>Least for the material that stays latest in the run and, of several such, for the one that came first.</summary>
    public (bool Never, double Leaves, double Comes) Precedence(int material)
    {
        Period there = definition.Materials[material].Period.Within(Period.Always with { Until = definition.Times[^1] });
        return (there.From >= there.Until, -there.Until, there.From);
    }

    /// <summary>The nodes that no cell has in this phase, or none with pores. No equation governs them.</summary>
    public bool[] NodesOutside(Numbering space, int phase, bool pores)
    {
        bool[] isOutside = new bool[space.Count];
        Array.Fill(isOutside, true);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            foreach (int node in Has(cell, phase, pores) ? space.NodesOf(cell) : [])
                isOutside[node] = false;
        }
        return isOutside;
    }

    private bool[] IsDry => field ??= [.. definition.Materials.Select(material => material.IsDry)];

    private void Fill(int material, Side[] wanted, Findings findings)
    {
        int[] phases = [.. definition.Phases.During(definition.Materials[material].Period)];
        List<int> own = [];
        List<(long Tag, int Other, int Phase)> clashes = [];
        foreach (var (cell, _, _) in wanted)
        {
            int first = 0;
            while (first < phases.Length && byPhase[phases[first]][cell] == None)
                first++;
            if (first < phases.Length)
            {
                clashes.Add((cells.Tag(cell), byPhase[phases[first]][cell], phases[first]));
                continue;
            }
            own.Add(cell);
            foreach (int phase in phases)
                byPhase[phase][cell] = material;
            if (Lasting[cell] == None || Precedence(material).CompareTo(Precedence(Lasting[cell])) < 0)
                Lasting[cell] = material;
        }
        byMaterial[material] = [.. own];

        var ofAllRanks = cells.Ranks.AllGather(clashes).Distinct();
        foreach (var clash in ofAllRanks.GroupBy(each => (each.Other, each.Phase), each => each.Tag))
        {
            findings.Error(
                definition.Materials[material].Origin,
                $"These cells have two materials{definition.When(clash.Key.Phase)}, "
                    + $"'{definition.Materials[clash.Key.Other].Group}' and '{definition.Materials[material].Group}': "
                    + $"{MeshChecks.List([.. clash])}.",
                definition.IsStaged
                    ? "Let one end (until) no later than the other begins (from)."
                    : "Give materials to groups that do not overlap; [materials.all] takes the cells that no other has.");
        }
    }

    private void ReportBareCells(Findings findings)
    {
        // Only cells without a group are listed, so one will do for each of the others.
        var bare = cells.Own.Where(cell => Lasting[cell] == None).Select(cell =>
            cells.Set(cell).Groups is [var group, ..] ? (Group: group, Tag: 0L) : (Group: 0, Tag: cells.Tag(cell)));
        foreach (var tags in cells.Ranks.AllGather(bare.Distinct()).Distinct().GroupBy(each => each.Group, each => each.Tag))
        {
            var group = cells.Mesh.Groups.FirstOrDefault(each => each.Dimension == cells.Dimension && each.Tag == tags.Key);
            string label = group is null ? GroupFinder.All : GroupFinder.Label(group);
            string key = label.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-') ? label : $"\"{label}\"";
            findings.Error(
                new(definition.Source.Path),
                group is null
                    ? $"These cells are in no group and have no material: {MeshChecks.List([.. tags])}."
                    : $"The cells of the group '{label}' have no material.",
                $"Add a table [materials.{key}].");
        }
    }
}
