using System.Security.Cryptography;
using CsCheck;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Partitioning;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Meshes;

/// <summary>Files as Gmsh itself writes them.</summary>
public sealed class GmshFormatTests : IDisposable
{
    private const string Square = """
        Point(1) = {0, 0, 0, 0.5}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {1, 1, 0, 0.5}; Point(4) = {0, 1, 0, 0.5};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
        """;

    private const string Groups = """
        Physical Point("corner", 1) = {1}; Physical Curve("côté bas", 1) = {1}; Physical Curve(7) = {1, 2, -3};
        Physical Surface("rock", 1) = {1}; Physical Surface("all", 2) = {1};
        """;

    private const string Quads = "Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};";
    private const string Solid = "Extrude {0, 0, 1} { Surface{1}; } Physical Volume(3) = {1};";
    private const string Layers = "Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; } Physical Volume(3) = {1};";
    private const string Serendipity = "Mesh.SecondOrderIncomplete = 1;";

    private static readonly string[] Formats = ["-format msh41", "-format msh41 -bin", "-format msh22", "-format msh22 -bin"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> EachFormat => [.. Formats];

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("", "-2", "Triangle", 3)]
    [InlineData("", "-2 -order 2 -save_parametric", "Triangle", 6)]
    [InlineData(Quads + Layers, "-3", "Hexahedron", 8)]
    [InlineData(Quads + Layers, "-3 -order 2", "Hexahedron", 27)]
    [InlineData(Quads + Layers + Serendipity, "-3 -order 2", "Hexahedron", 20)]
    [InlineData(Solid, "-3 -save_parametric", "Tetrahedron", 4)]
    [InlineData(Solid, "-3 -order 2", "Tetrahedron", 10)]
    [InlineData(Layers, "-3", "Prism", 6)]
    [InlineData(Layers, "-3 -order 2", "Prism", 18)]
    [InlineData(Layers + Serendipity, "-3 -order 2", "Prism", 15)]
    public void Every_format_gives_the_same_mesh(string more, string options, string shape, int nodes)
    {
        Mesh[] meshes = [.. Formats.Select(format => Read(Square + Groups + more, $"{options} {format}"))];

        Mesh first = meshes[0];
        Assert.Equal((shape, nodes), (first.Sets[^1].Shape.ToString(), first.Sets[^1].NodesPerElement));
        Assert.Equal(
            [new(0, 1, "corner"), new(1, 1, "côté bas"), new(1, 7, null), new(2, 1, "rock"), new PhysicalGroup(2, 2, "all")],
            first.Groups.Where(group => group.Dimension < 3));
        Assert.Equal(["0: 1", "1: 1 7", "1: 7", "2: 1 2"], first.Sets.Take(4).Select(
            set => $"{set.Dimension}: {string.Join(' ', set.Groups)}"));
        Assert.All(first.Sets[1].Nodes, node => Assert.Equal(0, first.Nodes[node].Y));
        Assert.All(meshes[1..], mesh =>
        {
            Assert.Equal(first.Groups, mesh.Groups);
            Assert.Equal(first.Nodes, mesh.Nodes, (Point3 a, Point3 b) => (a - b).Length < 1e-15);
            Assert.Equal(first.Sets.Select(Contents), mesh.Sets.Select(Contents));
        });
    }

    [SkippableTheory]
    [MemberData(nameof(EachFormat))]
    public void A_partitioned_file_gives_the_whole_mesh_and_one_of_its_parts_is_refused(string format)
    {
        // The cuts between the parts have the surface's tags, and would join the curves of group 1.
        string options = $"-2 -clscale 0.3 {format}";
        Mesh whole = Read(Square + Groups, options), parted = Read(Square + Groups, $"{options} -part 3 -part_ghosts");
        Gmsh.Mesh(scratch, Square + Groups, $"{options} -part 3 -part_ghosts -part_split", "split");

        Assert.Equal(whole.Groups, parted.Groups);
        Assert.Equal(Centres(whole), Centres(parted));
        Assert.Contains("only part 2", Assert.Throws<InputException>(() => MeshReader.Read(scratch["split_2.msh"])).Message);
        Assert.Contains("only part 1", Assert.Throws<InputException>(() => MeshReader.Read(scratch["split_1.msh"])).Message);
    }

    [SkippableTheory]
    [MemberData(nameof(EachFormat))]
    public void Ranks_read_each_element_once_and_keep_only_their_share(string format)
    {
        string path = Gmsh.Mesh(scratch, Square + Groups, $"-2 -clscale 0.05 {format}");
        Mesh whole = MeshReader.Read(path);

        Mesh[] pieces = ThreadRanks.Run(4, ranks => MeshReader.Read(path, null, ranks));

        Assert.Equal(Centres(whole), pieces.SelectMany(Centres).Order());
        Assert.All(pieces, piece => Assert.InRange(4.0 * piece.Sets[^1].Count / whole.Sets[^1].Count, 0.8, 1.2));
    }

    [SkippableTheory]
    [MemberData(nameof(EachFormat))]
    public void A_large_mesh_with_no_groups_covers_its_square_once(string format)
    {
        Mesh mesh = Read(Square, $"-2 -clscale 0.04 {format}");

        ElementSet cells = mesh.Sets[^1];
        double area = Enumerable.Range(0, cells.Count).Select(cell => cells.NodesOf(cell).ToArray())
            .Sum(at => (mesh.Nodes[at[1]] - mesh.Nodes[at[0]]).Cross(mesh.Nodes[at[2]] - mesh.Nodes[at[0]]).Z / 2);
        Assert.Equal(1, area, 1e-12);
        Assert.Empty(mesh.Groups);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(mesh.Path))), mesh.Sha256);
    }

    [SkippableTheory]
    [InlineData("", "-2 -order 3", "third or higher order")]
    [InlineData("", "-2 -format msh40", "format 4.0")]
    [InlineData("", "-2 -format msh1", "format 1")]
    [InlineData("Physical Curve(1) = {1};", "-2", "Physical Surface")]
    [InlineData(Quads + Solid, "-3", "pyramids")]
    public void What_is_not_supported_is_named(string more, string options, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(Square + more, options)).Message);

    [SkippableTheory]
    [MemberData(nameof(EachFormat))]
    public void A_file_cut_anywhere_is_refused(string format)
    {
        byte[] whole = File.ReadAllBytes(Gmsh.Mesh(scratch, Square + Groups, $"-2 {format}"));

        for (int length = 0; length < whole.AsSpan().TrimEnd((byte)'\n').Length; length++)
        {
            var error = Assert.Throws<InputException>(() => MeshReader.Read(new MemoryStream(whole, 0, length), "cut.msh"));
            Assert.StartsWith("cut.msh:", error.Message);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(EachFormat))]
    public void A_mutated_file_gives_a_sound_mesh_or_a_refusal(string format)
    {
        byte[] whole = File.ReadAllBytes(Gmsh.Mesh(scratch, Square + Groups, $"-2 {format}"));
        byte[][] insertions =
        [
            [], [0], [0xFF], [0, 0, 0, 0x80], [0xFF, 0xFF, 0xFF, 0x7F], [.. "0"u8], [.. "3"u8], [.. "-"u8], [.. "\n"u8],
            [.. " nan "u8], [.. " 1e999 "u8], [.. " 199999999 "u8], [.. " -2147483648 "u8], [.. " 9223372036854775807 "u8],
            [.. "$Nodes\n"u8],
        ];
        var random = new PCG(1, 4);
        int accepted = 0;

        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] bytes = whole;
            for (uint edits = 1 + random.Next(2); edits > 0; edits--)
            {
                byte[] insertion = insertions[random.Next((uint)insertions.Length)];
                int at = (int)random.Next((uint)bytes.Length);
                int removed = random.Next(2) == 0 ? insertion.Length : (int)random.Next(4);
                bytes = [.. bytes[..at], .. insertion, .. bytes[Math.Min(bytes.Length, at + removed)..]];
            }
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception error = Record.Exception(() => AssertSound(MeshReader.Read(new MemoryStream(bytes), "mutant.msh")));
            Assert.True(error is null or InputException, $"Trial {trial}: {error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
            accepted += error is null ? 1 : 0;
        }
        Assert.InRange(accepted, 1, 2999);
    }

    [SkippableFact]
    public void Other_projects_meshes_are_read()
    {
        string folder = Checkout.OtherMeshes;
        Skip.IfNot(Directory.Exists(folder), "ROMPETSC_TEST_MESHES names no folder.");

        Mesh[] meshes = [.. Directory.GetFiles(folder, "*.msh").Select(file => MeshReader.Read(file))];

        Assert.NotEmpty(meshes);
        Assert.All(meshes, AssertSound);
    }

    private Mesh Read(string geometry, string options) => MeshReader.Read(Gmsh.Mesh(scratch, geometry, options));

    /// <summary>Format 2.2 reverses the lines in a group with a negative tag, so a line's direction is left out.</summary>
    private static string Contents(ElementSet set)
    {
        var nodes = set.Shape == CellShape.Line ? set.Nodes.Chunk(set.NodesPerElement).SelectMany(at => at.Order()) : set.Nodes;
        return $"{set.Shape} {set.NodesPerElement} in {string.Join(' ', set.Groups)}: {string.Join(' ', nodes)}";
    }

    private static IEnumerable<string> Centres(Mesh mesh) => mesh.Sets.SelectMany(set => Enumerable.Range(0, set.Count).Select(
        element => $"{set.Shape} in {string.Join(' ', set.Groups)} at {mesh.Centre(set, element)}")).Order();

    private static void AssertSound(Mesh mesh)
    {
        Assert.InRange(mesh.Dimension, 2, 3);
        Assert.True(mesh.Nodes.All(node => double.IsFinite(node.Length)));
        foreach (ElementSet set in mesh.Sets)
        {
            Assert.Equal(set.Count * set.NodesPerElement, set.Nodes.Length);
            Assert.True(set.Nodes.All(node => node >= 0 && node < mesh.Nodes.Length));
            Assert.True(set.Groups.All(tag => mesh.Groups.Any(group => (group.Dimension, group.Tag) == (set.Dimension, tag))));
        }
    }
}
