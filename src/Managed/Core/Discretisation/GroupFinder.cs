using System.Globalization;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Input;
using RomPetsc.Meshes;

namespace RomPetsc.Discretisation;

/// <summary>The cells, or sides of cells, that a name in the case stands for.</summary>
/// <param name="Groups">The physical groups of that name; a reserved name has one of its own, with tag 0.</param>
/// <param name="Sides">
/// Those that touch an own cell, each once, ascending by cell. A facet inside the mesh is seen from the cell behind it.
/// </param>
/// <param name="HasInnerFacets">Whether any on any rank lies between two cells.</param>
internal sealed record Region(PhysicalGroup[] Groups, Side[] Sides, bool HasInnerFacets = false)
{
    /// <summary>The highest of its groups'.</summary>
    public int Dimension => Groups.Max(group => group.Dimension);

    /// <summary>Set if it stands for one of the materials that its cells have in turn.</summary>
    public int? Material { get; init; }
}

/// <summary>Finds what the case's names of groups stand for in the mesh. Finding is collective.</summary>
internal sealed class GroupFinder(CellTable cells, Side[] outerFacets, Findings findings)
{
    public const string All = "all";
    private const string Boundary = "boundary", Regroup = "Make a group of the elements instead.";
    private static readonly string[] BoxSides = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];
    private static readonly string[] Kinds = ["points", "curves", "surfaces", "volumes"];

    private readonly CellIndex index = new(cells);
    private readonly Dictionary<PhysicalGroup, Region> found = [];
    private readonly ILookup<string, PhysicalGroup> byFoldedName =
        cells.Mesh.Groups.Where(group => group.Name is not null).ToLookup(group => GroupNames.Fold(group.Name!));

    /// <summary>A further name for <see cref="All"/>: that of the only material, in a mesh with no groups of cells.</summary>
    public string? SoleMaterial { get; init; }

    public static string Label(PhysicalGroup group) => group.Name ?? group.Tag.ToString(CultureInfo.InvariantCulture);

    public bool HasGroup(string name) => byFoldedName.Contains(GroupNames.Fold(name));

    /// <summary>A vertex, edge or face, as each of the cells that share it sees it.</summary>
    public List<Side> SidesLike(Side side) => SidesWith(
        cells.Key(side), side.Dimension, index.Around([cells.Nodes(side.Cell)[cells.Entity(side).Vertices[0]]]));

    /// <summary>The union of the names' regions; null after an error.</summary>
    public Region? Find(IReadOnlyList<string> names, int[] dimensions, string use, Origin origin)
    {
        Region[] regions = [.. names.Select(name => Find(name, dimensions, use, origin)).OfType<Region>()];
        if (regions.Length < names.Count)
            return null;
        if (regions is [var only])
            return only;
        List<Side> sides = [.. regions.SelectMany(region => region.Sides)
            .DistinctBy(side => side.Dimension == cells.Dimension ? (side.Cell, default) : (-1, cells.Key(side)))];
        sides.Sort(Side.Compare);
        return new([.. regions.SelectMany(region => region.Groups)], [.. sides], regions.Any(region => region.HasInnerFacets));
    }

    /// <summary>The region, in the first of these dimensions that has it; null after an error. A group has one region.</summary>
    public Region? Find(string name, int[] dimensions, string use, Origin origin)
    {
        var named = byFoldedName[GroupNames.Fold(name)].ToArray();
        bool isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int tag);
        PhysicalGroup[][] outputs =
        [
            [.. named.Where(group => group.Name == name)],
            named,
            isNumber ? [.. cells.Mesh.Groups.Where(group => group.Tag == tag)] : [],
            [.. Reserved().Where(group => named.Length == 0 && name.Equals(group.Name, StringComparison.OrdinalIgnoreCase))],
            name == SoleMaterial ? [Reserved().First()] : [],
        ];
        var groups = outputs
            .SelectMany(output => dimensions.Select(dimension => Array.FindAll(output, group => group.Dimension == dimension)))
            .FirstOrDefault(match => match.Length > 0);
        if (groups is null)
        {
            ReportMissing(name, outputs.SelectMany(output => output).FirstOrDefault(), dimensions, use, origin);
            return null;
        }
        if (groups.DistinctBy(group => group.Name).Count() > 1)
        {
            findings.Error(origin, $"'{name}' could be any of the groups '{string.Join("', '", groups.Select(Label))}'.",
                "Write the name exactly as the mesh has it, or use the group's number.");
            return null;
        }

        // Nodes do not tell which of the facets or cells between them are meant.
        if (groups[0].IsOfNodes && dimensions.Length == 1)
        {
            findings.Error(origin, $"'{name}' is a group of nodes, but {use} needs a group of {Kinds[dimensions[0]]}.", Regroup);
            return null;
        }

        if (!found.TryGetValue(groups[0], out var region) || !region.Groups.SequenceEqual(groups))
            found[groups[0]] = region = Collect(groups);
        if (cells.Ranks.Any(region.Sides.Length > 0))
            return region;
        if (groups[0].IsOfNodes)
            findings.Error(origin, $"The nodes of '{name}' are not just those of cells, facets, edges or vertices.", Regroup);
        else
            findings.Error(origin, $"The group '{name}' holds no cell and no side of one.", "Check what it selects in the mesh.");
        return null;
    }

    private IEnumerable<PhysicalGroup> Reserved() => BoxSides.Take(2 * cells.Dimension).Prepend(Boundary)
        .Select(name => new PhysicalGroup(cells.Dimension - 1, 0, name)).Prepend(new(cells.Dimension, 0, All));

    private void ReportMissing(string name, PhysicalGroup? unsuitable, int[] dimensions, string use, Origin origin)
    {
        var suitable = cells.Mesh.Groups.Concat(Reserved())
            .Where(group => dimensions.Contains(group.Dimension) && group != unsuitable).Select(Label).Distinct();
        string wanted = string.Join(" or ", dimensions.Select(dimension => Kinds[dimension]));
        findings.Error(
            origin,
            unsuitable is { Dimension: >= 0 and <= 3 }
                ? $"'{name}' is a group of {(unsuitable.IsOfNodes ? "nodes" : Kinds[unsuitable.Dimension])}, "
                    + $"but {use} needs a group of {wanted}."
                : $"The mesh has no group '{name}' for {use}.",
            Spelling.Suggest(name, suitable));
    }

    private Region Collect(PhysicalGroup[] groups)
    {
        int dimension = groups[0].Dimension;
        bool reserved = !cells.Mesh.Groups.Contains(groups[0]);
        var sets = cells.Mesh.Sets
            .Where(set => set.Dimension == dimension && (reserved || groups.Any(group => set.Groups.Contains(group.Tag))))
            .ToArray();
        if (dimension < cells.Dimension)
            return reserved ? new(groups, OuterFacets(groups[0].Name!)) : Match(groups, sets);
        int[] members = [.. sets.SelectMany(index.In)];
        Array.Sort(members);
        return new(groups, Array.ConvertAll(members, cell => new Side(cell, dimension, 0)));
    }

    private Side[] OuterFacets(string name)
    {
        if (name == Boundary)
            return outerFacets;
        var (axis, high) = Math.DivRem(Array.IndexOf(BoxSides, name), 2);
        double level = (high == 1 ? cells.Bounds.High : cells.Bounds.Low)[axis];
        return Array.FindAll(outerFacets, facet => cells.Entity(facet).Vertices.All(
            vertex => Math.Abs(cells.Position(cells.Nodes(facet.Cell)[vertex])[axis] - level) <= 10 * cells.Tolerance));
    }

    /// <summary>Finds a side of a cell for each element of lower dimension.</summary>
    private Region Match(PhysicalGroup[] groups, ElementSet[] sets)
    {
        var (seen, sides, loose, inner) = (new HashSet<SideKey>(), new List<Side>(), new List<long>(), false);
        foreach (var set in sets)
        {
            int[] corners = ReferenceCell.Of(set.Shape).Entities[^1][0].Vertices;
            bool areFacets = set.Dimension == cells.Dimension - 1;
            foreach (int element in Enumerable.Range(0, set.Count).OrderBy(set.Id))
            {
                var vertices = set.NodesOf(element)[..corners.Length];
                var key = SideKey.Of(vertices, corners);
                if (!seen.Add(key))
                    continue;
                var matches = SidesWith(key, set.Dimension, index.Around(vertices));
                bool between = areFacets && matches.Count > 1;
                inner |= between;
                if (matches.Count == 0)
                    loose.Add(set.Tags[element]);
                else
                    sides.Add(matches[between && cells.Winding(matches[0]) != SideKey.Ascends(vertices, corners) ? 1 : 0]);
            }
        }

        if (cells.Ranks.AllGather(loose).Distinct().ToArray() is [_, ..] tags)
        {
            findings.Error(
                new(cells.Mesh.Path),
                $"The group '{Label(groups[0])}' has elements that are not a side of any cell: {MeshChecks.List(tags)}.",
                "Make them part of the meshed body (in Gmsh: BooleanFragments, or embed them), and put every cell in a group.");
        }
        sides.Sort(Side.Compare);
        return new(groups, [.. sides], cells.Ranks.Any(inner));
    }

    private List<Side> SidesWith(SideKey key, int dimension, ReadOnlySpan<int> candidates)
    {
        var sides = new List<Side>();
        foreach (int cell in candidates)
        {
            var vertices = cells.Vertices(cell);
            var entities = cells.Reference(cell).Entities[dimension];
            for (int place = 0; place < entities.Length; place++)
            {
                if (SideKey.Of(vertices, entities[place].Vertices) == key)
                    sides.Add(new(cell, dimension, place));
            }
        }
        return sides;
    }
}
