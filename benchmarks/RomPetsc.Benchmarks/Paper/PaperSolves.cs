using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Progress;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>The full solves that all the experiments share: the centre of the ranges, a training set and a test set.</summary>
internal sealed class PaperSolves
{
    private const int TrainingCount = 50, TestCount = 10;

    private readonly List<FullRun> runs = [];

    /// <summary>Collective. Solves that the folder already holds are not made again.</summary>
    public PaperSolves(DistributedMesh mesh, FullOrderModel model, string folder, ILogger log)
    {
        var random = new Random(1);
        IReadOnlyList<Parameter> parameters = mesh.Case.Parameters;
        var store = new SolveStore(mesh, folder, resume: true, log);
        using var spaces = new FunctionSpaces(mesh);
        for (int index = 0; index <= TrainingCount + TestCount; index++)
        {
            double[] at = [.. parameters.Select(parameter => parameter.At(index == 0 ? 0.5 : random.NextDouble()))];
            if (index == store.Count)
            {
                log.LogInformation("Full solve {Number} of {Count}.", index + 1, 1 + TrainingCount + TestCount);
                store.Add(FullRun.Solve(model, spaces, new(at), NoProgress.Instance));
            }
            mesh.Ranks.Barrier();
            runs.Add(store.Read(index));
        }
    }

    public FullRun Centre => runs[0];

    public IReadOnlyList<FullRun> Training => runs[1..^TestCount];

    public IReadOnlyList<FullRun> Test => runs[^TestCount..];

    public FullRun At(double[] parameters) => runs.First(run => run.Parameters.SequenceEqual(parameters));
}
