using System.Text.Json.Nodes;
using RomPetsc.Tests.Interop;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Packaging;

[Collection(nameof(RunsAlone))]
[Trait("Category", "Petsc")]
public sealed class PetscSessionTests
{
    private const string Folder = "ROMPETSC_TEST_FOLDER";

    [Fact]
    public void Every_rank_solves_trains_validates_and_predicts_in_one_session()
    {
        using var scratch = new Scratch();
        Strip.ForTraining(scratch);

        Ranks.Run(2, SolveTrainAndPredict, new() { [Folder] = scratch.Folder }).Expect(0);

        foreach (int rank in (int[])[0, 1])
        {
            Results.Of(scratch[$"solved-{rank}.csv"]).AssertProbesNear(Strip.Solved, Strip.SolverTolerance);
            Results.Of(scratch[$"predicted-{rank}.csv"]).AssertProbesNear(Strip.Solved, 1e-2);
        }
        Assert.Equal(3, Directory.GetFiles(scratch["view/fields"], "*.pvtu").Length);
        Assert.True(File.Exists(scratch["view/fields.pvd"]));

        JsonNode figures = JsonNode.Parse(File.ReadAllText(scratch["figures.json"]));
        JsonNode validated = new Tool().Run(
            "validate", scratch["new/model.rom"], scratch["strip.toml"], "--out", scratch["check"], "--count", "1", "--json")
            .Expect(0).Json;
        Assert.Equal(1, (double)figures["time_error"] / (double)Strip.Solved.Summary["time_error"], 0.02);
        Assert.Equal(1, (double)figures["error_p"] / (double)validated["max_error"]["p"], 0.02);
    }

    [Fact]
    public void An_error_on_one_rank_ends_the_job()
    {
        string error = Ranks.Run(2, SolveWhatOneRankRefuses).Expect(1).Error;

        Assert.Matches("error on rank 1: .*'absent'", error);
    }

    private static void SolveTrainAndPredict()
    {
        static string In(string name) => Path.Combine(Environment.GetEnvironmentVariable(Folder), name);
        using var petsc = PetscSession.Start(["-rompetsc_solver", "direct"]);

        // An error that all ranks share leaves the session fit for use.
        Assert.Throws<InputException>(() => petsc.Solve(In("strip.toml"), new Dictionary<string, double> { ["k"] = -1 }));
        RomModel model = petsc.Train(In("strip.toml"), In("new/model.rom"), new TrainOptions { Tolerance = 1e-2 });
        RunResult solved = petsc.Solve(In("strip.toml"), options: new() { FieldFolder = In("view"), FieldFrames = 3 });
        ValidationResult validation = petsc.Validate(In("new/model.rom"), In("strip.toml"), count: 1);
        Assert.Equal((1, 1), (validation.Count, validation.WithinTolerance));
        // The model's is the largest all over its ranges, and of its outputs too.
        Assert.InRange(model.Predict().TimeError / solved.TimeError, 1, 2);
        Assert.Throws<InputException>(() => petsc.Validate(In("new/model.rom"), Checkout.Example("column.toml")));
        if (petsc.Rank == 0)
        {
            var figures = new JsonObject { ["time_error"] = solved.TimeError, ["error_p"] = validation.MaxError["p"] };
            File.WriteAllText(In("figures.json"), figures.ToJsonString());
        }
        solved.WriteProbes(In($"solved-{petsc.Rank}.csv"));
        model.Predict().WriteProbes(In($"predicted-{petsc.Rank}.csv"));
        Assert.Throws<InvalidOperationException>(() => PetscSession.Start());
    }

    private static void SolveWhatOneRankRefuses()
    {
        using var petsc = PetscSession.Start();

        // A file that one rank lacks is an error of all.
        string path = petsc.Rank == 0 ? Strip.Case : "absent.toml";
        Assert.Contains("absent.toml", Assert.Throws<InputException>(() => petsc.Solve(path)).Message);
        petsc.Solve(Strip.Case, new Dictionary<string, double> { [petsc.Rank == 0 ? "power" : "absent"] = 100 });
    }
}
