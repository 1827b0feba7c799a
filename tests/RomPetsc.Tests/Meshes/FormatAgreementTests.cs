using RomPetsc.Meshes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Meshes;

/// <summary>The commands give the same results whichever format holds the mesh.</summary>
[Trait("Category", "Petsc")]
public sealed class FormatAgreementTests(ITestOutputHelper output) : IDisposable
{
    private readonly Scratch scratch = new();
    private int runs;

    public static TheoryData<string> Names => [.. Rings.Names];

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void Probes_agree_for_every_shape_and_order(string ring)
    {
        Results expected = Solve(ring, [Rings.Kept(ring + ".msh")]);

        AssertSame(expected, Solve(ring, Rings.VtuWithBoundaries(ring)));
        AssertSame(expected, Solve(ring, [Rings.Kept(ring + ".med")]));
        if (ring == "linear3d")
            AssertSame(expected, Solve(ring, [Rings.Med("meshio-linear3d")]));
    }

    [SkippableFact]
    public void Probes_agree_on_a_refined_mesh_on_two_ranks()
    {
        const string Ring = "serendipity2d", Refined = "refine = 1";
        Results expected = Solve(Ring, [Rings.Kept(Ring + ".msh")], Refined, ranks: 2);

        AssertSame(expected, Solve(Ring, Rings.VtuWithBoundaries(Ring), Refined, ranks: 2));
        AssertSame(expected, Solve(Ring, [Rings.Kept(Ring + ".med")], Refined, ranks: 2));
    }

    [SkippableFact]
    public void The_pieces_of_three_ranks_make_up_the_mesh()
    {
        string[][] meshes = [Rings.VtuWithBoundaries("complete3d"), [Rings.Kept("complete3d.med")], [Rings.Med("nodes")]];
        foreach (string[] files in meshes)
        {
            Mesh whole = Rings.Read(files);
            Mesh[] pieces = ThreadRanks.Run(3, ranks => MeshReader.Read(files, ["stiffness"], ranks));

            Assert.All(whole.Groups.Select(group => group.Name), name => Assert.Equal(
                Rings.Members(whole, name), pieces.SelectMany(piece => Rings.Members(piece, name)).Order()));
            Assert.Equal(whole.Data[0], pieces.SelectMany(piece => piece.Data[0]).ToDictionary());
        }
    }

    [SkippableFact]
    public void A_model_keeps_its_boundary_files_and_notices_a_change_in_one()
    {
        string[] files = [.. Rings.VtuWithBoundaries("complete2d").Select(Path.GetFileName)];
        foreach (string file in files)
            File.Copy(Rings.Vtu($"complete2d/{file}"), scratch[file]);
        var tool = new Tool { Folder = scratch.Folder };
        scratch.Write("case.toml", Rings.Case("complete2d", files));
        string[] train = ["train", "case.toml", "--out", "model", "--tolerance", "0.1"];
        tool.Run(train).Expect(0);

        File.AppendAllText(scratch["wall.vtu"], "\n");
        Assert.Contains("domain.vtu has changed", tool.Run([.. train, "--resume"]).Expect(2).Error);
        Array.ForEach(files, file => File.Delete(scratch[file]));
        tool.Run("predict", "model/model.rom", "--out", "predicted", "--fields", "1").Expect(0);

        using var model = new RomPetsc.Reduced.ModelFile(scratch["model/model.rom"]);
        Rings.AssertIs("complete2d", model.ReadMesh());
        Assert.NotEmpty(Directory.GetFiles(scratch["predicted/fields"], "*.vtu"));
    }

    private void AssertSame(Results expected, Results actual)
    {
        output.WriteLine($"measured: {actual.ErrorOfProbes(expected):0.0e0}");
        Assert.NotEqual(0, expected.Probes["p2.ux"][^1]);
        actual.AssertProbesNear(expected, 1e-9);
    }

    private Results Solve(string ring, string[] files, string inMesh = "", int ranks = 0)
    {
        string path = scratch.Write("case.toml", Rings.Case(ring, files, inMesh)), folder = scratch[$"results{runs++}"];
        new Tool { Ranks = ranks }.Run("solve", path, "--out", folder, "--fields", "0", "--threads", "1").Expect(0);
        return Results.In(folder);
    }
}
