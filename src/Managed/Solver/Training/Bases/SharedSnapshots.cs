using RomPetsc.Interop;
using RomPetsc.Numerics;

namespace RomPetsc.Training.Bases;

/// <summary>The snapshots of many runs, which are dealt out to the ranks. Every method is collective.</summary>
internal sealed class SharedSnapshots
{
    private readonly Matrix[] mine;

    /// <param name="runs">How many there are.</param>
    /// <param name="columns">The length of a snapshot.</param>
    /// <param name="ofRun">Gives a run's snapshots as rows. It is asked only for this rank's runs.</param>
    public SharedSnapshots(int runs, int columns, Func<int, Matrix> ofRun)
    {
        (Runs, Columns) = (runs, columns);
        mine = [.. Enumerable.Range(0, runs).Where(run => run % Ranks.Size == Ranks.Rank).Select(ofRun)];
    }

    public int Runs { get; }

    private int Columns { get; }

    private static Communicator Ranks => Communicator.World;

    /// <summary>Each run's snapshots changed into others of the same length. The change is given the run's index.</summary>
    public SharedSnapshots Select(Func<Matrix, int, Matrix> change) =>
        new(Runs, Columns, run => change(mine[run / Ranks.Size], run));

    /// <summary>The POD of all, and for each number of its modes the largest projection error of a run.</summary>
    public (Pod Pod, double[] Errors) Decompose()
    {
        var gramian = new Matrix(Columns, Columns);
        foreach (Matrix run in mine)
            Dense.AddProduct(1, run.Transposed(), run, gramian);
        Ranks.Sum(gramian.Values);
        Pod pod = Pod.OfGramian(gramian, (int)Ranks.Sum(mine.Sum(run => (long)run.Rows)));
        double[] errors = Pod.ProjectionErrors(pod.Modes, mine);
        Ranks.Max(errors);
        return (pod, errors);
    }
}
