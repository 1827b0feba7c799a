using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>Warns of places where cells touch without sharing a facet, so that the model has a free surface inside it.</summary>
internal static class Cracks
{
    private const int MostReported = 5;

    /// <summary>Collective. Every rank is told of all the facets that touch.</summary>
    public static void Check(CellTable cells, Side[] outerFacets, Lazy<CellTree> tree, Findings findings)
    {
        var contact = new FacetContact(cells, tree);
        Side[] own = Array.FindAll(outerFacets, facet => cells.IsOwn(facet.Cell));
        (Side Facet, long Opposite)[] mine = [.. own.Zip(contact.Opposite(own)).Where(each => each.Second >= 0)];
        (Side Facet, int Corner)[] corners =
            [.. mine.SelectMany(each => cells.Entity(each.Facet).Vertices.Select((_, corner) => (each.Facet, corner)))];
        ILookup<(long, int), Corner> cornersOf = cells.Ranks.AllGather(corners.Zip(contact.Hang(corners), (each, hangs) =>
        {
            int vertex = cells.Nodes(each.Facet.Cell)[cells.Entity(each.Facet).Vertices[each.Corner]];
            var corner = new Corner(cells.Mesh.NodeId(vertex), cells.Position(vertex), hangs);
            return (Facet: (cells.Id(each.Facet.Cell), each.Facet.Index), Corner: corner);
        })).ToLookup(each => each.Facet, each => each.Corner);
        Touch[] touching =
        [
            .. cells.Ranks.AllGather(mine.Select(each =>
                (Cell: cells.Id(each.Facet.Cell), each.Facet.Index, each.Opposite, Tag: cells.Tag(each.Facet.Cell))))
                .Order().Select(each => new Touch(each.Cell, each.Opposite, each.Tag, [.. cornersOf[(each.Cell, each.Index)]])),
        ];

        var (file, cracks) = (new Origin(cells.Mesh.Path), Connected(cells, touching));
        foreach (var crack in cracks.Take(MostReported))
        {
            findings.Warn(
                file,
                Describe(cells, crack),
                "If the sides should be joined, or if they overlap, use BooleanFragments in Gmsh before meshing: "
                    + "Coherence Mesh joins only the nodes that coincide.");
        }
        if (cracks.Count > MostReported)
            findings.Warn(file, $"The mesh has {cracks.Count} cracks in all; the {MostReported} with most facets are named.");
    }

    /// <summary>Joins facets that share a vertex, or whose opposite cells do. The crack with most facets comes first.</summary>
    private static List<List<Touch>> Connected(CellTable cells, Touch[] touching)
    {
        ILookup<long, long> verticesOf = cells.Ranks.AllGather(
            from id in touching.SelectMany(each => new[] { each.CellId, each.Opposite }).Distinct()
            let cell = cells.Find(id)
            where cell >= 0 && cells.IsOwn(cell)
            from vertex in cells.Vertices(cell).ToArray()
            select (id, Vertex: cells.Mesh.NodeId(vertex))).ToLookup(each => each.id, each => each.Vertex);
        long[][] vertices = [.. touching.Select(each => (long[])[.. verticesOf[each.CellId], .. verticesOf[each.Opposite]])];
        var atVertex = vertices.SelectMany((all, index) => all.Select(vertex => (index, vertex)))
            .ToLookup(pair => pair.vertex, pair => pair.index);
        HashSet<int> taken = [];
        HashSet<long> visited = [];
        var cracks = new List<List<Touch>>();
        foreach (int first in Enumerable.Range(0, touching.Length).Where(taken.Add))
        {
            List<int> members = [first];
            for (int next = 0; next < members.Count; next++)
                members.AddRange(vertices[members[next]].Where(visited.Add).SelectMany(at => atVertex[at]).Where(taken.Add));
            cracks.Add(members.ConvertAll(index => touching[index]));
        }
        return [.. cracks.OrderByDescending(crack => crack.Count)];
    }

    private static string Describe(CellTable cells, List<Touch> crack)
    {
        IEnumerable<Corner> corners = crack.SelectMany(each => each.Corners);
        var box = corners.Aggregate(Box.Empty, (bounds, corner) => bounds.With(corner.Position));
        Corner[] hanging = [.. corners.Where(corner => corner.Hangs).Distinct().OrderBy(corner => corner.Id)];
        return $"The mesh has a crack in the box from {Show(box.Low)} to {Show(box.High)}: outer facets lie on each other there, "
            + "and no force, water or heat passes through them. "
            + $"They belong to the cells {MeshChecks.List([.. crack.Select(each => each.Tag).Distinct()])}."
            + hanging.Length switch
            {
                0 => "",
                1 => $" It has a hanging node at {Show(hanging[0].Position)}.",
                _ => $" It has {hanging.Length} hanging nodes, such as at {Show(hanging[0].Position)}.",
            };

        string Show(Point3 point) => $"({string.Join(", ", Enumerable.Range(0, cells.Dimension).Select(k => Spell(point[k])))})";

        // The mesher's rounding would show as 1e-17 where there should be 0.
        string Spell(double value) => Math.Abs(value) < cells.Tolerance ? "0" : FormattableString.Invariant($"{value:G8}");
    }

    /// <summary>A facet of one canonical cell that lies against another.</summary>
    private sealed record Touch(long CellId, long Opposite, long Tag, Corner[] Corners);

    private readonly record struct Corner(long Id, Point3 Position, bool Hangs);
}
