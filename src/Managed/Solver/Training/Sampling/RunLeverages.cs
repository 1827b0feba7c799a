using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Sampling;

/// <summary>Follows the <see cref="Leverages"/> of some reduced runs, for each field, in the modes of each window.</summary>
internal sealed class RunLeverages
{
    private readonly Leverages[][] byField;
    private readonly double[][] atFirst;

    /// <param name="trained">The model that made the runs.</param>
    /// <param name="runs">Null for those that failed.</param>
    /// <param name="inBasis">How many of the first are at the parameters of its own solves.</param>
    public RunLeverages(TrainedModel trained, IReadOnlyList<Trajectory?> runs, int inBasis)
    {
        Matrix[][][] states = [.. runs.Select(run => LocalStates(trained, run))];
        byField = [.. Enumerable.Range(0, Field.Count).Select(field => trained.Basis.Windows
            .Select((_, window) => new Leverages([.. states.Select(run => run[window][field])])).ToArray())];
        for (int run = 0; run < inBasis; run++)
            Take(run);
        atFirst = [.. runs.Select((_, run) => Of(run))];
    }

    /// <summary>What a run's indicators would be if the basis had all the runs that were taken.</summary>
    public double[] Lowered(int run, double[] indicators) => [.. Of(run).Select((now, field) =>
        atFirst[run][field] > 0 ? indicators[field] * Math.Sqrt(now / atFirst[run][field]) : indicators[field])];

    /// <summary>Counts a run among the snapshots.</summary>
    public void Take(int run)
    {
        foreach (Leverages each in byField.SelectMany(windows => windows))
            each.Take(run);
    }

    private double[] Of(int run) => Array.ConvertAll(byField, windows => windows.Sum(window => window.Of(run)));

    /// <summary>By window and field. They are weighted as in the POD, in units of the full solves' own error.</summary>
    private static Matrix[][] LocalStates(TrainedModel trained, Trajectory? run)
    {
        if (run is null)
            return [.. trained.Basis.Windows.Select(window => window.Layout.ByField(new(0, window.Layout.StateSize)))];
        double unit = new ErrorBudget(trained.Model.Tolerance).FullNewton;
        double[] norms = run.Norms(trained.Basis.Layout.OfState);
        double[][] weights = [.. trained.Basis.Layout.ByField(run.States)
            .Select((states, field) => ArchivedRun.StepWeights(states, run.Grid.Times, norms[field], null))];
        return Array.ConvertAll(trained.Basis.WindowsOf(run.Parameters, run.Grid), window =>
        {
            var (first, count) = window.StagesOf(run.Grid);
            Matrix[] local = window.Layout.ByField(window.ToLocal(run.States.Slice(first + 1, count - 1)));
            foreach (var (field, states) in local.Index())
            {
                for (int row = 0; row < states.Rows; row++)
                    Dense.Scale(weights[field][first + 1 + row] / unit, states[row]);
            }
            return local;
        });
    }
}
