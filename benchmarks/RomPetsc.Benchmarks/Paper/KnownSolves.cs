using RomPetsc.Training;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>Answers a training with solves that are made already, so that all variants learn from the same ones.</summary>
internal sealed class KnownSolves(TrainingProblem problem, PaperSolves solves) : IFullModel<ArchivedRun>
{
    public int SolvesLeft { get; private set; } = 1 + problem.Space.Candidates.Count;

    public IReadOnlyList<ArchivedRun> SolveRoughly(IReadOnlyList<double[]> parameters) => SolveAccurately(parameters);

    public IReadOnlyList<ArchivedRun> SolveAccurately(IReadOnlyList<double[]> parameters)
    {
        SolvesLeft -= parameters.Count;
        return [.. parameters.Select(at => problem.Archive.Add(solves.At(at)))];
    }

    /// <summary>All are accurate already.</summary>
    public void Refine()
    {
    }
}
