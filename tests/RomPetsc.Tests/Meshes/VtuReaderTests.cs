using System.IO.Compression;
using System.Text;
using RomPetsc.Meshes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Meshes;

/// <summary>VTU files as VTK and meshio write them, and as people change them.</summary>
public class VtuReaderTests
{
    private const string Square = """
        <?xml version="1.0"?>
        <VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian">
        <UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="2">
        <Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0  1 0 0  1 1 0  0 1 0</DataArray></Points>
        <Cells><DataArray type="Int64" Name="connectivity" format="ascii">0 1 2  0 2 3</DataArray>
        <DataArray type="Int64" Name="offsets" format="ascii">3 6</DataArray>
        <DataArray type="UInt8" Name="types" format="ascii">5 5</DataArray></Cells>
        <CellData><DataArray type="Int32" Name="MaterialIDs" format="ascii">7 0</DataArray>
        <DataArray type="Float64" Name="porosité" format="ascii">0.25 0.5</DataArray></CellData>
        </Piece></UnstructuredGrid></VTKFile>
        """;

    [SkippableFact]
    public void Every_shape_and_order_has_the_nodes_that_Gmsh_gives_it()
    {
        Assert.All(Rings.Names, ring => Rings.AssertIs(ring, Rings.Read(Rings.VtuWithBoundaries(ring))));
        Assert.All(
            ["linear2d", "complete2d", "linear3d", "complete3d"],
            ring => Rings.AssertIs(ring, Rings.Read(Rings.VtuWithBoundaries(ring, "lagrange"))));
        Rings.AssertIs("complete3d", Rings.Read(Rings.VtuWithBoundaries("complete3d", "old-lagrange")));
    }

    [SkippableFact]
    public void Every_encoding_gives_the_same_mesh()
    {
        string[] ofVtk = Directory.GetFiles(Rings.Vtu("encodings"));
        string[] ofMeshio = Directory.GetFiles(Rings.Vtu("linear3d"), "meshio*");
        Mesh expected = Rings.Read(Rings.Kept("complete3d.msh"));

        Assert.Equal((61, 4), (ofVtk.Length, ofMeshio.Length));
        Assert.All(ofVtk.Select(file => Rings.Read(file)), mesh =>
        {
            Assert.Equal(Rings.Cells(expected), Rings.Cells(mesh));
            Assert.Equal(expected.Nodes.Length, mesh.Sets.SelectMany(set => set.Nodes).Distinct().Count());
        });
        expected = Rings.Read(Rings.Kept("linear3d.msh"));
        Assert.All(ofMeshio, file => Assert.Equal(Rings.Cells(expected), Rings.Cells(Rings.Read(file))));
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Long_arrays_are_unpacked(int compressor)
    {
        Mesh plain = MeshReader.Read(Rings.Vtu("boxes/voxels-0.vtu"), ["noise"]);
        Mesh packed = MeshReader.Read(Rings.Vtu($"boxes/voxels-{compressor}.vtu"), ["noise"]);

        Assert.Equal(25 * 25 * 25, plain.Data[0].Count);
        Assert.Equal(plain.Nodes, packed.Nodes);
        Assert.Equal(plain.Sets[0].Nodes, packed.Sets[0].Nodes);
        Assert.Equal(plain.Data[0].Values, packed.Data[0].Values);
    }

    [SkippableFact]
    public void Pixels_and_voxels_are_quadrilaterals_and_hexahedra()
    {
        Assert.Equal([0, 1, 4, 3], MeshReader.Read(Rings.Vtu("boxes/pixels-0.vtu")).Sets[0].Nodes[..4]);
        Assert.Equal([0, 1, 27, 26, 676, 677, 703, 702], MeshReader.Read(Rings.Vtu("boxes/voxels-0.vtu")).Sets[0].Nodes[..8]);
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\n")]
    [InlineData("windows-1252", false, "\r")]
    public void Any_text_encoding_gives_the_same_groups_and_data(string name, bool marked, string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Square.Replace("\n", lineEnd))];

        Mesh mesh = MeshReader.Read(new MemoryStream(bytes), "square.xml", ["porosité"]);

        Assert.Equal(["0", "7"], mesh.Groups.Select(group => group.Name));
        Assert.Equal([0.25, 0.5], mesh.Data[0].Values);
    }

    [Theory]
    [InlineData(">5 5<", ">5 14<", "a.vtu:3: Cell 1 is a pyramid of 3 points (VTK type 14), which cannot be used.")]
    [InlineData(">5 5<", ">42 5<", "a.vtu:3: Cell 0 is a polyhedron")]
    [InlineData(">5 5<", ">5 70<", "a.vtu:3: Cell 1 is a Lagrange quadrilateral of 3 points")]
    [InlineData(">5 5<", ">21 21<", "a.vtu: The mesh has no surface or volume elements.")]
    [InlineData(">3 6<", ">6 3<", "a.vtu:6: The array 'offsets' does not ascend.")]
    [InlineData("0 2 3<", "0 2 4<", "a.vtu:5: The array 'connectivity' has 4, where a whole number from 0 to 3 must be.")]
    [InlineData("0.25 0.5", "0,25 0,5", "a.vtu:9: The array 'porosité' cannot be read: '0,25' is not a number.")]
    [InlineData("0.25 0.5", "0.25", "a.vtu:9: The array 'porosité' cannot be read: it has 1 numbers, not 2.")]
    [InlineData("é\"", "é\" NumberOfComponents=\"2\"", "a.vtu:9: The array 'porosité' has 2 components.")]
    [InlineData("MaterialIDs", "porosité", "a.vtu:9: The array 'porosité' is there twice.")]
    [InlineData(">7 0<", ">7.5 0<", "a.vtu: MaterialIDs has 7.5.")]
    [InlineData("1 1 0 ", "1 NaN 0 ", "a.vtu: A node lies at")]
    [InlineData("Points=\"4", "Points=\"199999999", "a.vtu:4: The array 'Points' is said to have 599999997 numbers")]
    [InlineData("Name=\"types", "Name=\"kinds", "a.vtu:3: The piece has no array 'types' in <Cells>.")]
    [InlineData("</Piece></UnstructuredGrid></VTKFile>", "", "a.vtu:10: The file is not well-formed XML")]
    [InlineData("\"UnstructuredGrid", "\"PUnstructuredGrid", "a.vtu:2: This VTK file holds a 'PUnstructuredGrid'")]
    [InlineData(Square, "", "a.vtu: The file is empty.")]
    [InlineData("LittleEndian", "Middle", "a.vtu:2: byte_order is 'Middle'")]
    public void A_fault_is_reported_where_it_is(string right, string wrong, string expected) =>
        Assert.StartsWith(expected, Refusal(Square.Replace(right, wrong)));

    [Fact]
    public void Pieces_are_not_joined_where_one_has_a_point_twice()
    {
        string piece = Square.Split(["<UnstructuredGrid>", "</UnstructuredGrid>"], StringSplitOptions.None)[1];

        Assert.Contains("Pieces meet at (0, 0", Refusal(Square.Replace(piece, piece.Replace("0 1 0<", "0 0 0<") + piece)));
    }

    [Fact]
    public void No_entity_is_expanded()
    {
        using var scratch = new Scratch();
        string laughs = string.Concat(Enumerable.Range(1, 9).Select(
            level => $"<!ENTITY e{level} '{string.Concat(Enumerable.Repeat($"&e{level - 1};", 10))}'>"));

        Assert.All(
            [$"<!ENTITY e9 SYSTEM '{new Uri(scratch.Write("ids.txt", "7 0"))}'>", $"<!ENTITY e0 '7 '>{laughs}"],
            entities => Assert.Contains(
                "undeclared entity 'e9'",
                Refusal(Square.Replace("<VTKFile", $"<!DOCTYPE VTKFile [{entities}]><VTKFile").Replace(">7 0<", ">&e9;<"))));
    }

    [Theory]
    [InlineData(4, "a block of its compressed data is damaged")]
    [InlineData(4_000_000, "more than is read from a file of")]
    public void A_compression_bomb_is_not_unpacked(int points, string expected)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            zlib.Write(new byte[24 * 4_000_000]);
        byte[] header = [.. new[] { 1, 24 * points, 0, (int)packed.Length }.SelectMany(BitConverter.GetBytes)];
        string base64 = Convert.ToBase64String([.. header, .. packed.ToArray()]);
        string text = Square.Replace("byte_order", "compressor=\"vtkZLibDataCompressor\" byte_order")
            .Replace("Points=\"4", $"Points=\"{points}")
            .Replace("ascii\">0 0 0  1 0 0  1 1 0  0 1 0", $"binary\">{base64}");
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(expected, Refusal(text));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_changed_bit_fails_the_checksum(int compressor)
    {
        byte[] bytes = File.ReadAllBytes(Rings.Vtu($"boxes/voxels-{compressor}.vtu"));

        // The noise comes first, and is stored as it is, so only the checksum can tell.
        bytes[50_000] ^= 1;

        Assert.Contains(
            "'noise' cannot be read: a block",
            Assert.Throws<InputException>(() => MeshReader.Read(new MemoryStream(bytes), "a.vtu", ["noise"])).Message);
    }

    private static string Refusal(string text) => Assert.Throws<InputException>(
        () => MeshReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "a.vtu", ["porosité"])).Message;
}
