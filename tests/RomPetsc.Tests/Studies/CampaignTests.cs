using System.Diagnostics;
using RomPetsc.Output;
using RomPetsc.Studies.Campaigns;
using RomPetsc.Tests.Support;
using static System.FormattableString;
using static RomPetsc.Tests.Studies.HeatedColumn;

namespace RomPetsc.Tests.Studies;

[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class CampaignTests(HeatedColumn column) : IDisposable
{
    private const string Header = "k,stiffness,label\n";

    private static readonly string[] Results = ["samples.csv", "probes.csv"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Samples_match_single_predictions_and_failures_are_marked()
    {
        const string Input =
            "Campaign 2\n\nStiffness;k;Status;note\n5,5e9;4e-20;new;=1+1\n9e9;4e-20;;\nsoft;4e-20;;\n;4e-20;;\n4e9;2e-20;;end\n";

        Outcome outcome = Predict(Input, "many", "--set", "flux=9", "--json").Expect(3);
        new Tool().Run(
            "predict", column.Model, "--out", scratch["one"],
            "--set", "flux=9", "--set", "stiffness=5.5e9", "--set", "k=4e-20").Expect(0);

        Assert.Equal(
            "sample,stiffness,k,flux,status,estimated_error,hottest,hottest_time,overpressure,overpressure_time,start,start_time,"
                + "message,input_Status,note,hottest_error,overpressure_error,start_error,"
                + "hottest_total_error,overpressure_total_error,start_total_error",
            File.ReadLines(scratch["many/samples.csv"]).First());
        var samples = Rows(scratch["many/samples.csv"]);
        Assert.Equal(["ok", "out_of_range", "unreadable", "unreadable", "ok"], samples.Select(row => row["status"]));
        Assert.Equal("'=1+1", samples[0]["note"]);
        Assert.Contains("Line 6: 'soft'", samples[2]["message"]);
        Assert.Equal(3, (int)outcome.Json["failed_samples"]);

        List<Dictionary<string, string>> many = Rows(scratch["many/probes.csv"]), one = Rows(scratch["one/probes.csv"]);
        Assert.Equal(["sample", .. one[0].Keys], many[0].Keys);
        Assert.Equal([.. one.Select(_ => "1"), .. one.Select(_ => "5")], many.Select(row => row["sample"]));
        Assert.All(one.Index(), step => Assert.All(step.Item, cell =>
            Assert.Equal(Number(cell.Value), Number(many[step.Index][cell.Key]), 1e-12 * Math.Abs(Number(cell.Value)))));
        Assert.Equal(one.Max(row => Number(row["near.T"])), Number(samples[0]["hottest"]));
    }

    [Fact]
    public void Extrapolated_samples_are_marked_and_impossible_ones_fail()
    {
        Predict("stiffness\n9e9\n-1e9\n", "out", "--extrapolate", "--no-probes").Expect(3);

        Assert.Equal(["extrapolated", "impossible"], Rows(scratch["out/samples.csv"]).Select(row => row["status"]));
        Assert.False(File.Exists(scratch["out/probes.csv"]));
    }

    [Theory]
    [InlineData("Did you mean 'stiffness'?", "k,stifness\n3e-20,5e9\n")]
    [InlineData("No column is named after a parameter", "a,b\n1,2\n")]
    [InlineData("no samples below the header", "k,flux\n")]
    [InlineData("also given by --set", "k\n3e-20\n", "--set", "k=4e-20")]
    [InlineData("Did you mean 'near.T'?", "k\n3e-20\n", "--columns", "naer.T")]
    [InlineData("i from 1 to n", "k\n3e-20\n", "--shard", "0/4")]
    public void Bad_input_is_refused_and_leaves_nothing(string expected, string input, params string[] options)
    {
        Assert.Contains(expected, Predict(input, "out", options).Expect(2).Error);

        Assert.Empty(Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Shards_on_all_cores_join_to_the_whole_on_one()
    {
        string input = Header + Samples(0, 100);

        Predict(input, "whole", "--threads", "1", "--columns", "p,near.T").Expect(0);
        string[] shards = ["1", "2", "3"];
        foreach (string shard in shards)
            Predict(input, shard, "--shard", shard + "/3", "--columns", "p,near.T").Expect(0);

        Assert.Equal("sample,time,near.p,near.T,deep.p", File.ReadLines(scratch["whole/probes.csv"]).First());
        Assert.All(Results, name => Assert.Equal(
            File.ReadLines(scratch[$"whole/{name}"]).Skip(1),
            shards.SelectMany(shard => File.ReadLines(scratch[$"{shard}/{name}"]).Skip(1))
                .OrderBy(line => Number(line.Split(',')[0]))));
    }

    [Fact]
    public void A_killed_campaign_resumes_exactly_and_only_with_the_same_input()
    {
        string staging = ResultFolder.StagingOf(scratch["killed"]), record = Path.Combine(staging, CampaignProgress.FileName);
        int given = FeedAndKill(record);
        string input = Header + Samples(0, given + 20), saved = File.ReadAllText(record);
        foreach (string name in Results)
            File.AppendAllText(Path.Combine(staging, name), "99999,a row that was cut sh");

        string changes =
            Predict(input, "killed", "--resume", "--set", "flux=9", "--shard", "1/2", "--columns", "T").Expect(2).Error;
        Assert.All(["the value of flux has changed from 10 to 9", "--shard has changed", "--columns has changed"], each =>
            Assert.Contains(each, changes));
        Assert.Contains(
            "the input has changed", Predict(input.Replace("run 0\n", "run zero\n"), "killed", "--resume").Expect(2).Error);
        File.WriteAllText(record, saved.Replace("\"format\": 3", "\"format\": 4"));
        Assert.Contains("in format 4", Predict(input, "killed", "--resume").Expect(2).Error);
        File.WriteAllText(record, saved);

        Outcome resumed = Predict(input, "killed", "--resume", "--json").Expect(3);
        Outcome whole = Predict(input, "whole", "--json").Expect(3);

        Assert.InRange((int)resumed.Json["resumed_samples"], 1, given);
        Assert.All(["samples", "statuses", "estimated_error"], key =>
            Assert.Equal(whole.Json[key].ToString(), resumed.Json[key].ToString()));
        Assert.All(Results, name =>
            Assert.Equal(File.ReadAllBytes(scratch[$"whole/{name}"]), File.ReadAllBytes(scratch[$"killed/{name}"])));
        Assert.Equal(
            Directory.GetFileSystemEntries(scratch["whole"]).Length, Directory.GetFileSystemEntries(scratch["killed"]).Length);
    }

    /// <summary>Every 500th is out of range.</summary>
    private static string Samples(int first, int count) => string.Concat(Enumerable.Range(first, count)
        .Select(i => Invariant($"{(i % 500 == 499 ? 1 : 2e-20 + i % 37 * 1e-21)},{4e9 + i % 101 * 3e7},run {i}\n")));

    private Outcome Predict(string input, string folder, params string[] options) =>
        new Tool { Input = input }.Run(["predict", column.Model, "--samples", "-", "--out", scratch[folder], .. options]);

    /// <summary>The input never ends, so the run cannot finish before it is killed. Gives the number of rows fed.</summary>
    private int FeedAndKill(string record)
    {
        using Process process =
            new Tool().Start("predict", column.Model, "--samples", "-", "--out", scratch["killed"], "--quiet");
        int given = 1100;
        try
        {
            process.StandardInput.Write(Header + Samples(0, given));
            for (var waited = Stopwatch.StartNew(); !File.Exists(record); Thread.Sleep(20))
            {
                Assert.True(!process.HasExited && waited.Elapsed < new Tool().Limit, "The run saved no record.");
                process.StandardInput.Write(Samples(given++, 1));
            }
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
        return given;
    }
}
