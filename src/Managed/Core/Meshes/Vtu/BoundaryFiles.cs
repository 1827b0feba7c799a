using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Meshes.Vtu;

/// <summary>
/// Adds the groups that OpenGeoSys keeps in files of their own. Each is a small mesh whose points are copies of the bulk mesh's.
/// </summary>
/// <param name="mesh">The bulk mesh, with all its cells.</param>
/// <param name="joined">The node for each point of its file.</param>
/// <param name="hasSinglePrecision">Whether its coordinates were rounded to that.</param>
internal sealed class BoundaryFiles(WholeMesh mesh, int[] joined, bool hasSinglePrecision)
{
    private const string BulkNodeIds = "bulk_node_ids", Remake = "Make the boundary files again from this mesh.";

    private readonly Box bounds = mesh.Nodes.Aggregate(Box.Empty, (box, node) => box.With(node));

    private NodeFinder Finder => field ??= new(mesh);

    public void Add(MeshFile file)
    {
        if (mesh.HasGroup(file.Stem))
            throw file.Refusal($"The mesh has a group '{file.Stem}' already.", "Give each file a name of its own.");
        var grid = new VtuGrid(file, [BulkNodeIds]);
        Func<int, int> nodeOf = Matcher(grid);
        int membership = mesh.MembershipOf(file.Stem);
        HashSet<int> dimensions = [];
        List<int> points = [];
        grid.VisitCells((cell, type, nodes) =>
        {
            // Sides are matched by their vertices, so the two files may differ in order.
            int[] vertices = [.. nodes[..type.Corners].ToArray().Select(nodeOf)];
            dimensions.Add(type.Dimension);
            if (type.Dimension == 0)
                points.Add(vertices[0]);
            else if (type.Dimension < mesh.Dimension)
                mesh.Join(type with { Nodes = type.Corners }, cell, membership, vertices);
            else if (CellWith(type.Shape, vertices) is { } bulk)
                mesh.Join(mesh.TypeOf(bulk), cell, membership, mesh.NodesOf(bulk));
            else
                throw file.Refusal($"Cell {cell} is not a cell of the mesh.", Remake);
        });
        if (grid.Points.Length == 0)
            throw file.Refusal("The boundary file is empty.", Remake);
        if (dimensions.Count > 1)
            throw file.Refusal("The boundary file has cells of several dimensions.", "Save those of each in a file apart.");
        if (dimensions.Count == 0)
            points.AddRange(Enumerable.Range(0, grid.Points.Length).Select(nodeOf));
        if (points.Count > 0)
            mesh.AddGroupOfNodes(file.Stem, points);
    }

    /// <summary>Gives the mesh's node for a point of the file. Numbers are checked, since remeshing leaves them stale.</summary>
    private Func<int, int> Matcher(VtuGrid grid)
    {
        double rounding = hasSinglePrecision || grid.HasSinglePrecision ? 2e-7 : 1e-10;
        double tolerance = 1e-6 * bounds.Size + rounding * Math.Max(bounds.Low.Length, bounds.High.Length);
        double[]? ids = grid.OfPoints(BulkNodeIds);
        int?[] known = new int?[grid.Points.Length];
        return point => known[point] ??= ids is null ? ByPosition(grid.Points[point]) : ByNumber(ids[point], grid.Points[point]);

        int ByNumber(double id, Point3 position) =>
            id >= 0 && id < joined.Length && double.IsInteger(id) && (mesh.Nodes[(int)id] - position).Length <= tolerance
                ? joined[(int)id]
                : throw grid.File.Refusal(
                    Invariant($"{BulkNodeIds} has {id} for the point at {position}, but the mesh has no such point there."),
                    Remake);

        int ByPosition(Point3 position) => Finder.Near(position, tolerance) switch
        {
            [var node] => node,
            [] => throw grid.File.Refusal($"The mesh has no node at {position}.", Remake),
            _ => throw grid.File.Refusal($"The mesh has several nodes at {position}.", $"Give the file {BulkNodeIds}."),
        };
    }

    private int? CellWith(CellShape shape, int[] vertices)
    {
        foreach (int cell in mesh.CellsAround(vertices.MinBy(vertex => mesh.CellsAround(vertex).Count)))
        {
            if (mesh.TypeOf(cell).Shape == shape && !mesh.NodesOf(cell)[..vertices.Length].ContainsAnyExcept(vertices))
                return cell;
        }
        return null;
    }
}
