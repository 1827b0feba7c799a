using RomPetsc.Meshes;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Meshes;

/// <summary>Files as Gmsh's own views and partitions leave them.</summary>
public sealed class GmshViewTests : IDisposable
{
    // Two triangles, of which the first is in two groups and so is written twice.
    private const string Square = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        4
        1 0 0 0
        2 1 0 0
        3 1 1 0
        4 0 1 0
        $EndNodes
        $Elements
        3
        1 2 2 1 1 1 2 3
        2 2 2 7 1 1 2 3
        3 2 2 1 1 1 3 4
        $EndElements

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(2, 3)]
    public void An_element_that_is_written_twice_has_the_data_of_either_number(int number, int ranks)
    {
        string path = scratch.Write("square.msh", Square + View("k", number));

        Mesh[] pieces = ThreadRanks.Run(ranks, each => MeshReader.Read(path, ["k"], each));

        Assert.Equal([0.5], pieces.SelectMany(piece => piece.Data[0]).Where(each => each.Key == 1).Select(each => each.Value));
    }

    [Fact]
    public void Views_may_each_repeat_the_mesh()
    {
        Mesh mesh = MeshReader.Read(scratch.Write("square.msh", Square + View("k", 2) + Square + View("E", 2)), ["E", "k"]);

        Assert.Equal(2, mesh.Sets.Sum(set => set.Count));
        Assert.All(mesh.Data, values => Assert.Equal((0.5, 0.25), (values[1], values[3])));
    }

    [Theory]
    [InlineData("3 1 1 0", "3 2 1 0")]
    [InlineData("1 1 3 4", "1 2 3 4")]
    public void A_second_mesh_that_differs_is_refused(string line, string changed)
    {
        string path = scratch.Write("square.msh", Square + Square.Replace(line, changed) + Square);

        Assert.Contains("second mesh", Assert.Throws<InputException>(() => MeshReader.Read(path)).Message);
    }

    [Fact]
    public void A_mesh_that_is_cut_into_one_part_is_whole()
    {
        string labelled = Square.Replace(" 2 2 1 1 ", " 2 4 1 1 1 1 ").Replace(" 2 2 7 1 ", " 2 4 7 1 1 1 ");
        string path = scratch.Write("square.msh", labelled);

        Assert.Equal(2, MeshReader.Read(path).Sets.Sum(set => set.Count));
    }

    private static string View(string name, int first) =>
        $"$ElementData\n1\n\"{name}\"\n1\n0\n3\n0\n1\n2\n{first} 0.5\n3 0.25\n$EndElementData\n";
}
