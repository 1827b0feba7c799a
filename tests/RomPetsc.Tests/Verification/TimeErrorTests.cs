using System.Text.RegularExpressions;
using RomPetsc.Meshes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>
/// <c>time_error</c> against the true error, which is read at every vertex from a solve with far shorter steps.
/// </summary>
public sealed class TimeErrorTests(ITestOutputHelper output) : VerificationTest(output)
{
    private const int Steps = 8, Finer = 16;

    [Theory]
    [InlineData("column", "u p")]
    [InlineData("sphere", "u p T")]
    [InlineData("strip", "u p T")]
    public void The_estimate_is_within_three_times_the_true_error_for_every_scheme(string name, string fields)
    {
        string path = name == "strip" ? Strip.Case : Checkout.Example(name + ".toml"), mesh = Path.ChangeExtension(path, "msh");
        string probes = string.Concat(
            MeshReader.Read(mesh).Nodes.Select((node, index) => $"{index} = {Problem.List(node, 2)}\n"));

        // Elements of the lower order make the test quick, and have p and T at the vertices alone.
        string text = File.ReadAllText(path).Replace($"\"{name}.msh\"", $"'{mesh}'").Replace("order = 3", "order = 2")
            .Replace("[probes]\n", "[probes]\n" + probes);
        Results converged = Solve(text, $"steps = {Steps * Finer}\norder = 2");

        foreach (string scheme in (string[])["order = 1", "order = 2", "tolerance = 3e-3"])
        {
            Results run = Solve(text, $"steps = {Steps}\n{scheme}");
            double estimate = (double)run.Summary["time_error"];
            double error = fields.Split(' ').Max(field => TrueError(run, converged, field));

            Print($"time_error, {name}, {scheme}", $"{estimate:0.0e0}, true {error:0.0e0}");
            Assert.InRange(estimate / error, 1 / 3.0, 3);
            Assert.Equal(estimate > Percent, run.Summary["warnings"].ToJsonString().Contains("The time steps leave an error"));
            Assert.True(scheme.StartsWith("order", StringComparison.Ordinal) || error <= 3e-3, $"The true error is {error}.");
        }
    }

    private static double TrueError(Results run, Results converged, string field) => Error(
        from column in run.Probes
        where Regex.IsMatch(column.Key, $@"\.{field}[xy]?$")
        let exact = converged.Probes[column.Key]
        from step in Enumerable.Range(1, Steps)
        select (column.Value[step] - exact[0], exact[step * Finer] - exact[0]));

    private Results Solve(string text, string time)
    {
        string path = Scratch.Write("case.toml", Regex.Replace(text, @"(?m)^steps = \d+$", time));
        new Tool().Run("solve", path, "--out", Scratch["out"], "--fields", "0").Expect(0);
        return Results.In(Scratch["out"]);
    }
}
