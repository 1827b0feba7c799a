using System.Globalization;
using RomPetsc.Collectives;

namespace RomPetsc.Meshes.Vtu;

/// <summary>Reads VTK's XML format for unstructured grids, with the groups that OpenGeoSys gives it.</summary>
internal sealed class VtuReader(
    MeshFile file, IReadOnlyList<MeshFile> boundaries, IReadOnlyList<string> data, ICommunicator ranks) : IMeshReader
{
    private const string MaterialIds = "MaterialIDs";

    private WholeMesh? mesh;

    public void Scan()
    {
        var grid = new VtuGrid(file, [MaterialIds, .. data]);
        mesh = new(file, grid.Points, data.Count, ranks);
        int[] joined = grid.JoinPieces();
        AddCells(mesh, grid, joined);
        mesh.RequireCells();
        mesh.DataNames.AddRange(grid.CellDataNames);
        foreach (var (column, name) in data.Index())
        {
            foreach (var (cell, value) in (grid.OfCells(name) ?? []).Index())
                mesh.SetData(column, cell, value);
        }
        var groups = new BoundaryFiles(mesh, joined, grid.HasSinglePrecision);
        foreach (MeshFile boundary in boundaries)
            groups.Add(boundary);
    }

    public Mesh ToMesh() => mesh!.ToMesh();

    private void AddCells(WholeMesh whole, VtuGrid grid, int[] joined)
    {
        double[]? materials = grid.OfCells(MaterialIds);
        Dictionary<double, int> memberships = (materials ?? []).Distinct().Order().ToDictionary(
            id => id,
            id => double.IsInteger(id) && Math.Abs(id) < 1e15
                ? whole.MembershipOf(((long)id).ToString(CultureInfo.InvariantCulture))
                : throw file.Refusal(FormattableString.Invariant($"{MaterialIds} has {id}."), "It must hold whole numbers."));
        grid.VisitCells((cell, type, nodes) =>
        {
            foreach (ref int node in nodes)
                node = joined[node];
            whole.Add(type, cell, materials is null ? Memberships.None : memberships[materials[cell]], nodes);
        });
    }
}
