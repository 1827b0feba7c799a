using RomPetsc.Tests.Interop;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Packaging;

[Collection(nameof(RunsAlone))]
public sealed class PetscSessionTests
{
    private const string Folder = "ROMPETSC_TEST_FOLDER";

    [Fact]
    public void Every_rank_solves_trains_and_predicts_in_one_session()
    {
        using var scratch = new Scratch();
        Strip.ForTraining(scratch);

        Ranks.Run(2, SolveTrainAndPredict, new() { [Folder] = scratch.Folder }).Expect(0);

        foreach (int rank in (int[])[0, 1])
        {
            Results.Of(scratch[$"solved-{rank}.csv"]).AssertProbesNear(Strip.Solved, Strip.SolverTolerance);
            Results.Of(scratch[$"predicted-{rank}.csv"]).AssertProbesNear(Strip.Solved, 1e-2);
        }
    }

    [Fact]
    public void An_error_on_one_rank_ends_the_job()
    {
        string error = Ranks.Run(2, SolveWhatOneRankCannotFind).Expect(1).Error;

        Assert.Matches("error on rank 1: .*absent.toml", error);
    }

    private static void SolveTrainAndPredict()
    {
        static string In(string name) => Path.Combine(Environment.GetEnvironmentVariable(Folder), name);
        using var petsc = PetscSession.Start(["-rompetsc_solver", "direct"]);

        // An error that all ranks share leaves the session fit for use.
        Assert.Throws<InputException>(() => petsc.Solve(In("strip.toml"), new Dictionary<string, double> { ["k"] = -1 }));
        RomModel model = petsc.Train(In("strip.toml"), In("new/model.rom"), new TrainOptions { Tolerance = 1e-2 });
        petsc.Solve(In("strip.toml")).WriteProbes(In($"solved-{petsc.Rank}.csv"));
        model.Predict().WriteProbes(In($"predicted-{petsc.Rank}.csv"));
        Assert.Throws<InvalidOperationException>(() => PetscSession.Start());
    }

    private static void SolveWhatOneRankCannotFind()
    {
        using var petsc = PetscSession.Start();
        petsc.Solve(petsc.Rank == 0 ? Strip.Case : "absent.toml");
    }
}
