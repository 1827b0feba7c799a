using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Packaging;

/// <summary>
/// Files of every released format, from Fixtures/make.sh. If one fails here, mend the reader and leave the file.
/// </summary>
public sealed class FixtureTests : IDisposable
{
    private static readonly string Root = Path.Combine(Checkout.Root, "tests", "RomPetsc.Tests", "Fixtures");

    private readonly Scratch scratch = new();

    public static TheoryData<string> Formats => [.. Directory.GetDirectories(Root, "format-*").Select(Path.GetFileName)];

    public static string FirstModel => Path.Combine(Root, "format-1", "model.rom");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_model_predicts_as_it_did(string format)
    {
        Copy(format);

        JsonNode summary = new Tool()
            .Run("predict", scratch["model.rom"], "--out", scratch["out"], "--set", "power=120", "--fields", "1", "--json")
            .Expect(0).Json;

        // A release may stop Newton's method elsewhere, which a model allows up to a tenth of its tolerance.
        Results.In(scratch["out"]).AssertProbesNear(Results.Of(scratch["predicted.csv"]), 0.1 * (double)summary["tolerance"]);
        Assert.InRange((double)summary["estimated_error"], 1e-9, (double)summary["tolerance"]);
        Assert.Single(Directory.GetFiles(scratch["out/fields"]));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    [Trait("Category", "Petsc")]
    public void A_solve_goes_on_from_its_checkpoint(string format)
    {
        Copy(format);

        new Tool()
            .Run("solve", scratch["case.toml"], "--out", scratch["solve"], "--set", "power=120", "--fields", "4", "--resume")
            .Expect(0);

        var results = Results.In(scratch["solve"]);
        results.AssertProbesNear(Results.Of(scratch["solved.csv"]), Strip.SolverTolerance);
        Assert.InRange((int)results.Summary["resumed_after_step"], 3, 11);
        Assert.Equal(4, Directory.GetFiles(scratch["solve/fields"]).Length);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    [Trait("Category", "Petsc")]
    public void A_training_reuses_its_solve(string format)
    {
        Copy(format);

        JsonNode summary = new Tool()
            .Run("train", scratch["case.toml"], "--out", scratch["train"], "--tolerance", "1e-2", "--resume", "--json")
            .Expect(0).Json;

        Assert.Equal(1, (int)summary["reused_solves"]);
    }

    private void Copy(string format)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Root, format), "*", SearchOption.AllDirectories))
        {
            string copy = scratch[Path.GetRelativePath(Path.Combine(Root, format), file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }
}
