using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RomPetsc.Tests.Parallel;

/// <summary>The columns of a probes.csv by name, and the summary.json beside it if there is one.</summary>
internal sealed partial record Results(Dictionary<string, double[]> Probes, JsonNode Summary)
{
    public static Results In(string folder) => Of(Path.Combine(folder, "probes.csv")) with
    {
        Summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json"))),
    };

    public static Results Of(string probes)
    {
        string[][] rows = [.. File.ReadLines(probes).Select(line => line.Split(','))];
        return new(
            rows[0].Index().ToDictionary(
                column => column.Item,
                column => rows.Skip(1).Select(row => row[column.Index] is { Length: > 0 } cell
                    ? double.Parse(cell, CultureInfo.InvariantCulture)
                    : double.NaN).ToArray()),
            null);
    }

    /// <summary>
    /// Each column is judged against the largest change since t = 0 of any column of its kind: u, p, T or stress.
    /// </summary>
    public void AssertProbesNear(Results expected, double tolerance)
    {
        foreach (var (name, error) in Errors(expected))
            Assert.True(error <= tolerance, $"{name} is off by {error:0.0e0}.");
    }

    /// <summary>The largest error by the same measure.</summary>
    public double ErrorOfProbes(Results expected) => Errors(expected).Max(column => column.Error);

    /// <summary>Probes, peaks with their times, and the terms of the balances.</summary>
    public void AssertSameSolve(Results expected)
    {
        AssertProbesNear(expected, Strip.SolverTolerance);
        foreach (var (name, peak) in expected.Summary["quantities"].AsObject())
        {
            AssertNear(peak["value"], Summary["quantities"][name]["value"], (double)peak["value"]);
            AssertNear(peak["time"], Summary["quantities"][name]["time"], (double)peak["time"]);
        }
        string[] terms = ["stored", "supplied", "exchanged"];
        foreach (string balance in (string[])["water_balance", "energy_balance"])
        {
            double scale = terms.Max(term => Math.Abs((double)expected.Summary[balance][term]));
            foreach (string term in terms)
                AssertNear(expected.Summary[balance][term], Summary[balance][term], scale);
        }
    }

    /// <summary>A probe that has no material reads NaN, and must do so in both.</summary>
    private IEnumerable<(string Name, double Error)> Errors(Results expected)
    {
        Assert.Equal(expected.Probes["time"], Probes["time"]);
        return from column in expected.Probes
               where column.Key != "time"
               group column by Kind().Match(column.Key).Value into kind
               let change =
                   kind.Max(column => column.Value.Max(value => Math.Abs(value - column.Value.FirstOrDefault(double.IsFinite))))
               from column in kind
               let differences =
                   column.Value.Zip(Probes[column.Key], (one, other) => one.Equals(other) ? 0 : Math.Abs(one - other))
               select (column.Key, differences.Aggregate(Math.Max) is var largest and not 0 ? largest / change : 0);
    }

    private static void AssertNear(JsonNode expected, JsonNode actual, double scale) =>
        Assert.Equal((double)expected, (double)actual, Strip.SolverTolerance * Math.Abs(scale));

    [GeneratedRegex(@"\.[upT](?=[xyz]?$)|stress")]
    private static partial Regex Kind();
}
