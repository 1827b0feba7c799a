using System.Security.Cryptography;
using System.Text.Json.Nodes;
using RomPetsc.Cli.Commands;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cli;

public sealed class CheckTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> EachExample => [.. Examples.Names];

    private Tool Tool => new() { Folder = scratch.Folder };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(EachExample))]
    public void A_new_case_passes_under_any_name(string example)
    {
        Tool.Run("new", "my cases/l'été $1", "--example", example).Expect(0);

        JsonNode summary = Tool.Run("check", "my cases/l'été $1.toml", "--json").Expect(0).Json;

        Assert.Equal("my cases/l'été $1.msh", (string)summary["inputs"]["mesh"]);
        Assert.All(summary["inputs"].AsObject(), input => Assert.Equal(
            Convert.ToHexStringLower(
                SHA256.HashData(File.ReadAllBytes(scratch[(string)input.Value]))), (string)summary["hashes"][input.Key]));
        Assert.True(File.Exists(scratch["my cases/l'été $1.geo"]));
    }

    [Fact]
    public void Check_shows_sizes_groups_and_parameters()
    {
        string shown = Tool.Run("check", Checkout.Example("repository.toml")).Expect(0).Output;

        Assert.Matches(@"4,425 cells, plane strain, 77.3 by 77.3 m\n +unknowns +58,444 ", shown);
        Assert.Matches(@"UT +surfaces +\d+ elements +material UT \(elastic\)", shown);
        Assert.Matches(@"alveoli +curves .*normal_displacement = 0; heat_flux = q0 \* exp", shown);
        Assert.Matches(@"nu_UA +0.3 +from 0.255 to 0.345", shown);
        Assert.Matches(@"memory +about \d+ MB", shown);
    }

    [SkippableFact]
    public void Groups_lost_by_saving_all_elements_are_explained()
    {
        Gmsh.Mesh(scratch, File.ReadAllText(Checkout.Example("starter.geo")), "-2 -save_all -format msh22", "starter");
        File.Copy(Checkout.Example("starter.toml"), scratch["starter.toml"]);

        Assert.Contains("-save_all", Tool.Run("check", "starter.toml").Expect(2).Error);
    }

    [Fact]
    public void Errors_of_the_case_and_of_the_mesh_come_together_with_the_warnings()
    {
        Tool.Run("new", "demo").Expect(0);
        string text = File.ReadAllText(scratch["demo.toml"]);
        scratch.Write(
            "demo.toml", text.Replace("porosity = 0.17", "porosty = 0.17").Replace("young_modulus = 20e9", "young_modulus = 20"));
        scratch.Write("demo.msh", File.ReadAllText(scratch["demo.msh"])[..5000]);

        Outcome outcome = Tool.Run("check", "demo.toml").Expect(2);

        Assert.Matches(@"error: demo.toml:\d+: .*'porosity'", outcome.Error);
        Assert.Matches(@"error: demo.msh:\d+: .*cut off", outcome.Error);
        Assert.Matches(@"warning: demo.toml:\d+: .*young_modulus", outcome.Error);
        Assert.Empty(outcome.Output);
    }
}
