using System.Text;
using RomPetsc.Meshes;
using RomPetsc.Tests.Discretisation;

namespace RomPetsc.Tests.Meshes;

/// <summary>Groups in files of their own, on a unit square of two triangles.</summary>
public class BoundaryFileTests
{
    private const string Corners = "0 0 0  1 0 0  1 1 0  0 1 0", Top = "1 1 0  0 1 0";

    private static readonly string Square =
        Grid(Corners, ["0 1 2", "0 2 3"], "<CellData>" + Array("MaterialIDs", "0 5") + "</CellData>");

    public static TheoryData<string, string> Faults => new()
    {
        { Grid(Top, ["0 1"], Ids("3 2")), "bulk_node_ids has 3 for the point at (1, 1" },
        { Grid(Top, ["0 1"], Ids("2 4")), "bulk_node_ids has 4" },
        { Grid("1 1 0  0 1.001 0", ["0 1"]), "The mesh has no node at (0, 1.001" },
        { Grid(Corners, ["0 1 3"]), "Cell 0 is not a cell of the mesh." },
        { Grid(Corners, ["0 1", "2"]), "The boundary file has cells of several dimensions." },
        { Grid("", []), "The boundary file is empty." },
    };

    [Theory]
    [InlineData("1 1 0  0 1.0000001 0", new[] { "0 1" }, 1, new[] { 2, 3 })]
    [InlineData("1 1 0  0 1 0  0.5 1 0", new[] { "0 1 2 " }, 1, new[] { 2, 3 })]
    [InlineData(Corners, new[] { "3 2 0" }, 2, new[] { 0, 2, 3 })]
    [InlineData(Top, new[] { "1" }, 0, new[] { 3 })]
    [InlineData(Top, new[] { "0", "1" }, 1, new[] { 2, 3 })]
    [InlineData(Top, new string[0], 1, new[] { 2, 3 })]
    public void Points_are_found_by_their_positions(string points, string[] cells, int dimension, int[] expected)
    {
        Mesh mesh = Read(Square, ("top.vtu", Grid(points, cells)));

        PhysicalGroup top = Assert.Single(mesh.Groups, group => group.Name == "top");
        Assert.Equal(dimension, top.Dimension);
        Assert.Equal(expected, Assert.Single(mesh.Sets, set => set.Groups.Contains(top.Tag)).Nodes);
        Assert.Equal(2, mesh.Sets.Where(set => set.Dimension == 2).Sum(set => set.Count));
    }

    [Fact]
    public void Only_numbers_tell_doubled_nodes_apart()
    {
        string slit = Grid(Corners + "  1 1 0", ["0 1 2", "0 4 3"]);

        Assert.Equal([4, 3], Read(slit, ("top.vtu", Grid(Top, ["0 1"], Ids("4 3")))).Sets[0].Nodes);
        Assert.Contains("several nodes at (1, 1", Refusal(slit, ("top.vtu", Grid(Top, ["0 1"]))));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_file_of_another_mesh_is_refused(string boundary, string expected) =>
        Assert.StartsWith("top.vtu: " + expected, Refusal(Square, ("top.vtu", boundary)));

    [Fact]
    public void A_name_stands_for_one_group()
    {
        string top = Grid(Top, ["0 1"]);

        Assert.StartsWith("b/top.vtu: The mesh has a group 'top'", Refusal(Square, ("a/top.vtu", top), ("b/top.vtu", top)));
        Assert.Contains("Only a VTU mesh takes boundary files", Refusal("$MeshFormat", ("top.vtu", top)));
        Assert.All(["1", "2"], number => Assert.Contains(
            $"no group '{number}'",
            Assert.Throws<InputException>(() => new TestCase { Materials = ["0", number] }.Bind(Read(Square))).Message));
    }

    [Fact]
    public void The_hash_covers_each_boundary_and_its_name_but_not_its_folder()
    {
        string top = Grid(Top, ["0 1"]), hash = Read(Square, ("top.vtu", top)).Sha256;

        Assert.Equal(hash, Read(Square, ("moved/top.vtu", top)).Sha256);
        Assert.NotEqual(hash, Read(Square, ("roof.vtu", top)).Sha256);
        Assert.NotEqual(hash, Read(Square, ("top.vtu", Grid(Corners, ["0 1"]))).Sha256);
        Assert.Equal(Read(Square).Sha256, Read(Square, ("top.vtu", top)).FileHashes[0]);
    }

    private static string Array(string name, string numbers, int components = 1) =>
        $"<DataArray type='Float64' Name='{name}' NumberOfComponents='{components}' format='ascii'>{numbers}</DataArray>";

    private static string Ids(string numbers) => $"<PointData>{Array("bulk_node_ids", numbers)}</PointData>";

    /// <summary>Cells are vertices, lines or triangles by their size, or quadratic lines if they end in a space.</summary>
    private static string Grid(string points, string[] cells, string data = "")
    {
        static int Count(string numbers) => numbers.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
        return $"""
            <VTKFile type='UnstructuredGrid'><UnstructuredGrid>
            <Piece NumberOfPoints='{Count(points) / 3}' NumberOfCells='{cells.Length}'>
            {data}<Points>{Array("", points, 3)}</Points><Cells>
            {Array("connectivity", string.Join(' ', cells))}
            {Array("offsets", string.Join(' ', cells.Select((_, cell) => cells[..(cell + 1)].Sum(Count))))}
            {Array("types", string.Join(' ', cells.Select(cell => cell.EndsWith(' ') ? 21 : 2 * Count(cell) - 1)))}
            </Cells></Piece></UnstructuredGrid></VTKFile>
            """;
    }

    private static Mesh Read(string mesh, params (string Name, string Text)[] boundaries) => MeshReader.Read(
        boundaries.Prepend((Name: "square.vtu", Text: mesh))
            .Select(file => new MeshFile(file.Name, new MemoryStream(Encoding.UTF8.GetBytes(file.Text)))),
        []);

    private static string Refusal(string mesh, params (string, string)[] boundaries) =>
        Assert.Throws<InputException>(() => Read(mesh, boundaries)).Message;
}
