using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>Warns of places where cells touch without sharing a facet, so that the model has a free surface inside it.</summary>
internal static class Cracks
{
    private const int MostReported = 5;

    public static void Check(CellTable cells, Side[] outerFacets, Lazy<CellTree> tree, Findings findings)
    {
        var contact = new FacetContact(cells, tree);
        var touching = new List<(Side Facet, int Opposite)>();
        foreach (var facet in outerFacets)
        {
            if (contact.Opposite(facet) is >= 0 and int cell)
                touching.Add((facet, cell));
        }
        if (touching.Count == 0)
            return;

        var (file, cracks) = (new Origin(cells.Mesh.Path), Connected(cells, touching));
        foreach (var crack in cracks.Take(MostReported))
        {
            findings.Warn(
                file,
                Describe(cells, contact, crack),
                "If the sides should be joined, or if they overlap, use BooleanFragments in Gmsh before meshing: "
                    + "Coherence Mesh joins only the nodes that coincide.");
        }
        if (cracks.Count > MostReported)
            findings.Warn(file, $"The mesh has {cracks.Count} cracks in all; the {MostReported} with most facets are named.");
    }

    /// <summary>Joins facets that share a vertex, or whose opposite cells do. The crack with most facets comes first.</summary>
    private static List<List<Side>> Connected(CellTable cells, List<(Side Facet, int Opposite)> touching)
    {
        int[][] vertices =
            [.. touching.Select(each => (int[])[.. cells.Vertices(each.Facet.Cell), .. cells.Vertices(each.Opposite)])];
        var atVertex = vertices.SelectMany((all, index) => all.Select(vertex => (index, vertex)))
            .ToLookup(pair => pair.vertex, pair => pair.index);
        HashSet<int> taken = [], visited = [];
        var cracks = new List<List<Side>>();
        foreach (int first in Enumerable.Range(0, touching.Count).Where(taken.Add))
        {
            List<int> members = [first];
            for (int next = 0; next < members.Count; next++)
                members.AddRange(vertices[members[next]].Where(visited.Add).SelectMany(at => atVertex[at]).Where(taken.Add));
            cracks.Add(members.ConvertAll(index => touching[index].Facet));
        }
        return [.. cracks.OrderByDescending(crack => crack.Count)];
    }

    private static string Describe(CellTable cells, FacetContact contact, List<Side> crack)
    {
        var box = Box.Empty;
        var hanging = new SortedSet<int>();
        foreach (var facet in crack)
        {
            foreach (var (corner, place) in cells.Entity(facet).Vertices.Index())
            {
                int vertex = cells.Nodes(facet.Cell)[place];
                box = box.With(cells.Position(vertex));
                if (!hanging.Contains(vertex) && contact.Hangs(facet, corner))
                    hanging.Add(vertex);
            }
        }
        return $"The mesh has a crack in the box from {Show(box.Low)} to {Show(box.High)}: outer facets lie on each other there, "
            + "and no force, water or heat passes through them. "
            + $"They belong to the cells {MeshChecks.List([.. crack.Select(facet => cells.Tag(facet.Cell)).Distinct()])}."
            + hanging.Count switch
            {
                0 => "",
                1 => $" It has a hanging node at {Show(cells.Position(hanging.Min))}.",
                _ => $" It has {hanging.Count} hanging nodes, such as at {Show(cells.Position(hanging.Min))}.",
            };

        string Show(Point3 point) => $"({string.Join(", ", Enumerable.Range(0, cells.Dimension).Select(k => Spell(point[k])))})";

        // The mesher's rounding would show as 1e-17 where there should be 0.
        string Spell(double value) => Math.Abs(value) < cells.Tolerance ? "0" : FormattableString.Invariant($"{value:G8}");
    }
}
