using System.Text;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Meshes;

/// <summary>Files as people and other programs write them.</summary>
public class GmshReaderTests
{
    private const string TwoTriangles = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $PhysicalNames
        1
        2 5 "grès d’œuvre"
        $EndPhysicalNames
        $Nodes
        4
        30 1 1 0
        7 0 0 0
        5000000000 0 1 0
        12 1.0e+00 0 0
        $EndNodes
        $Elements
        3
        1 2 2 5 1 7 12 30
        2 2 2 5 1 7 30 5000000000
        3 2 2 -6 1 7 30 12
        $EndElements

        """;

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-8", false, " \t\n\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("windows-1252", false, "\r\n")]
    public void Any_encoding_and_line_end_gives_the_same_mesh(string name, bool marked, string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        string comment = $"$Comments\n{string.Concat(Enumerable.Repeat("$End €\n", 30_000))}$EndComments\n";
        string text = TwoTriangles.Replace("$Nodes", comment + "$Nodes").Replace("\n", lineEnd);

        Mesh mesh = Read([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);

        Assert.Equal([new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new Point3(0, 1, 0)], mesh.Nodes);
        Assert.Equal([new(2, 5, "grès d’œuvre"), new PhysicalGroup(2, 6, null)], mesh.Groups);
        Assert.Equal([[5], [5, 6]], mesh.Sets.Select(set => set.Groups));
        Assert.Equal([[0, 2, 3], [0, 1, 2]], mesh.Sets.Select(set => set.Nodes));
        Assert.Equal([[2], [1]], mesh.Sets.Select(set => set.Tags));
    }

    [Theory]
    [InlineData("7 0 0 0", "7 nan 0 0", "a.msh:11: Node 7 has the coordinate NaN.")]
    [InlineData("7 0 0 0", "7 0 1e999 0", "a.msh:11: Node 7 has the coordinate Infinity.")]
    [InlineData("7 0 0 0", "7 0,5 0 0", "a.msh:11: Expected a coordinate in $Nodes, but found '0,5'. Numbers are")]
    [InlineData("7 0 0 0", "7 0 0", "a.msh:11: The line ends where a coordinate should be.")]
    [InlineData("7 0 0 0", "30 0 0 0", "a.msh:15: Two nodes above have the number 30.")]
    [InlineData("1 7 12 30", "1 7 13 30", "a.msh:17: Element 1 uses node 13, which is not in $Nodes.")]
    [InlineData("1 7 12 30", "1 7 12 30 7", "a.msh:17: The line goes on after the end of an element")]
    [InlineData("$Nodes\n4", "$Nodes\n199999999", "a.msh:14: Expected a node's number in $Nodes, but found '$EndNodes'.")]
    [InlineData("$Nodes\n4", "$Nodes\n99999999999", "a.msh:9: The file claims 99999999999 nodes")]
    [InlineData("$Nodes\n4", "$Nodes\n3", "a.msh:13: Expected $EndNodes in $Nodes, but found '12'.")]
    [InlineData("30 12\n$EndElements\n", "30 1", "a.msh:19: The file ends in the middle of $Elements")]
    [InlineData("$MeshFormat", "Point(1) = {0, 0, 0};", "a.msh:1: This is a Gmsh geometry")]
    [InlineData("$MeshFormat", "\e[2J", "a.msh:1: This is not a Gmsh mesh: it starts with '?[2J'")]
    [InlineData("2.2 0 8", "2.2 1 8", "a.msh: At byte 24: The header says that the file is binary")]
    public void A_fault_is_reported_where_it_is(string right, string wrong, string expected)
    {
        foreach (string lineEnd in new[] { "\n", "\r\n" }.Take(expected.Contains("At byte") ? 1 : 2))
        {
            byte[] bytes = Encoding.UTF8.GetBytes(TwoTriangles.Replace(right, wrong).Replace("\n", lineEnd));
            Assert.StartsWith(expected, Assert.Throws<InputException>(() => Read(bytes)).Message);
        }
    }

    [Fact]
    public void A_big_endian_file_with_32_bit_sizes_is_read()
    {
        static IEnumerable<byte> Ints(params int[] values) => values.SelectMany(value => BitConverter.GetBytes(value).Reverse());
        static IEnumerable<byte> Reals(params double[] values) =>
            values.SelectMany(value => BitConverter.GetBytes(value).Reverse());

        Mesh mesh = Read(
        [
            .. "$MeshFormat\n4.1 1 4\n"u8, .. Ints(1), .. "\n$EndMeshFormat\n$Nodes\n"u8,
            .. Ints(1, 3, 1, 3, 2, 1, 0, 3, 3, 1, 2), .. Reals(0, 2.5, 0, 0, 0, 0, 1, 0, 0), .. "\n$EndNodes\n$Elements\n"u8,
            .. Ints(1, 1, 9, 9, 2, 1, 2, 1, 9, 1, 2, 3), .. "\n$EndElements"u8,
        ]);

        Assert.Equal([new(0, 0, 0), new(1, 0, 0), new Point3(0, 2.5, 0)], mesh.Nodes);
        Assert.Equal([0, 1, 2], Assert.Single(mesh.Sets).Nodes);
    }

    [Fact]
    public void A_missing_mesh_points_to_its_geometry()
    {
        using var scratch = new Scratch();
        scratch.Write("drift.geo", "");

        Assert.Contains("from drift.geo", Assert.Throws<InputException>(() => MeshReader.Read(scratch["drift.msh"])).Message);
        Assert.Contains("folder", Assert.Throws<InputException>(() => MeshReader.Read(scratch.Folder)).Message);
    }

    private static Mesh Read(byte[] bytes) => MeshReader.Read(new MemoryStream(bytes), "a.msh");
}
