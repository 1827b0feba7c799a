using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Parallel;

/// <summary>The tiny case of these tests, and the runs of it that they share.</summary>
internal static class Strip
{
    /// <summary>
    /// A one-rank solve leaves at most about 1e-5 of each field's change, and so does the run that it is compared with.
    /// </summary>
    public const double SolverTolerance = 2e-5;

    private static readonly Lazy<Results> solved = new(() =>
    {
        using var scratch = new Scratch();
        new Tool().Run("solve", Case, "--out", scratch["out"]).Expect(0);
        return Results.In(scratch["out"]);
    });

    public static string Case { get; } = Beside("strip.toml");

    /// <summary>Alone, unbroken and with the default options.</summary>
    public static Results Solved => solved.Value;

    public static string Beside(string file) => Path.Combine(Checkout.Root, "tests", "RomPetsc.Tests", "Parallel", file);

    /// <summary>Writes the case with these replacements, and its meshes, and gives its path.</summary>
    public static string Changed(Scratch scratch, params (string Old, string New)[] changes)
    {
        string text = File.ReadAllText(Case);
        foreach (var (old, replacement) in changes)
        {
            Assert.Contains(old, text);
            text = text.Replace(old, replacement);
        }
        foreach (string mesh in (string[])["strip.msh", "two-cells.msh"])
            File.Copy(Beside(mesh), scratch[mesh], overwrite: true);
        return scratch.Write("strip.toml", text);
    }

    /// <summary>With one parameter that varies, it trains in a few solves.</summary>
    public static string ForTraining(Scratch scratch, params (string Old, string New)[] changes) =>
        Changed(scratch, [("{ value = 2e-19, range = [1e-19, 4e-19], scale = \"log\" }", "2e-19"), .. changes]);
}
