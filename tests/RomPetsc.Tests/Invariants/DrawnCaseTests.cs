using System.Globalization;
using RomPetsc.Tests.Interop;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Invariants;

/// <summary>
/// Draws whole small cases from seeds, and checks the <see cref="Properties"/> on them. A failure names its seed.
/// </summary>
[Trait("Category", "Petsc")]
public sealed class DrawnCaseTests
{
    private const string Seeds = "ROMPETSC_TEST_SEEDS", Folder = "ROMPETSC_TEST_FAILURES";

    [Fact]
    public void What_must_always_hold_does()
    {
        using var scratch = new Scratch();
        Outcome outcome = Ranks.Run(0, CheckSeeds, new() { [Seeds] = "0 100", [Folder] = scratch["cases"] });

        Assert.Contains("100 of 100 cases pass", outcome.Expect(0).Output, StringComparison.Ordinal);
    }

    /// <summary>
    /// scripts/benchmark.sh calls it too. The files of each case that fails stay in a folder named by its seed.
    /// </summary>
    private static void CheckSeeds()
    {
        int[] range = [.. Environment.GetEnvironmentVariable(Seeds).Split(' ').Select(
            word => int.Parse(word, CultureInfo.InvariantCulture))];
        var session = PetscSession.Start();
        int passed = 0;
        foreach (int seed in Enumerable.Range(range[0], range[1]))
        {
            string folder = Path.Combine(Environment.GetEnvironmentVariable(Folder), $"seed-{seed}-rank-{session.Rank}");
            Action property = new Properties(session, Directory.CreateDirectory(folder).FullName, seed).Chosen;
            try
            {
                property();
                passed++;
                Directory.Delete(folder, recursive: true);
            }
            catch (Exception failure) when (failure is Xunit.Sdk.XunitException or ConvergenceException or InputException)
            {
                Console.WriteLine($"Seed {seed}, {property.Method.Name}: {failure.Message}");
            }
        }
        Console.WriteLine($"{passed} of {range[1]} cases pass.");
        Assert.Equal(range[1], passed);
    }
}
