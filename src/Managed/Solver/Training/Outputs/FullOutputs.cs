using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Outputs;

/// <summary>The probes and quantities of full solves, as reduced models are held against them. All is collective.</summary>
internal static class FullOutputs
{
    /// <summary>A kind of output counts against no less than this share of its largest change anywhere in the mesh.</summary>
    public const double LeastShare = 1e-3;

    // And a field against no less than this many times what the solver resolves of it.
    private const double AboveNoise = 1e3;

    /// <summary>
    /// They are read from the snapshots, so that a stored solve serves probes and quantities that were added later. The
    /// model must have been started at the run's parameters.
    /// </summary>
    public static OutputScales Of(FullRun run, FullOrderModel model)
    {
        TimeGrid grid = run.Grid;
        DistributedMesh mesh = model.Mesh;
        double[] largest = new double[Field.Count];
        var recorder = new OutputRecorder(mesh.OutputPoints);
        StageEquations? equations = mesh.Part.Outlets.Count > 0 ? new(mesh) : null;
        equations?.Start(model.Instance!, model.InitialDisplacement);
        List<(double Time, int Quantity, double Rate)> outflows = [];
        recorder.Replay(model.Instance!, model.InitialDisplacement, grid, mesh.Part.NewState, (stage, state) =>
        {
            state.Clear();
            for (int field = 0; field < Field.Count; field++)
            {
                Span<double> owned = state[field][..mesh.Part.OwnedSize(field)];
                Dense.AddRowCombination(run.Coefficients[field][stage], run.Functions[field].Values, owned);
                mesh.Halo(field).Share(state[field]);
                largest[field] = Math.Max(largest[field], Dense.MaxMagnitude(owned));
            }
            if (equations is null)
                return;
            equations.BeginStage(grid.Stages[stage]);
            equations.Evaluate(state);
            if (stage % grid.Scheme.StageCount == 0)
                Outflows.At(mesh, equations, state).ForEach(each => outflows.Add((grid.Times[stage], each.Quantity, each.Rate)));
            equations.Points.Commit();
        });
        outflows.ForEach(each => recorder.Steps.Offer(each.Time, each.Quantity, each.Rate));
        mesh.Ranks.Max(largest);
        return new OutputScales(new(recorder.Steps.Combined(mesh.Ranks), peaksAtSteps: run.IsRough), Floors(model, largest));
    }

    /// <summary>The <see cref="OutputScales.Floors"/>, from each field's largest change at any node.</summary>
    public static double[] Floors(FullOrderModel model, double[] largest)
    {
        double[] floors =
            [.. largest.Zip(model.Resolutions(largest), (size, noise) => Math.Max(LeastShare * size, AboveNoise * noise))];

        // A stress is of the order of the pressure, or of the least modulus times the mean strain.
        double modulus = model.Instance.LeastBulkModulus;
        return [.. floors, Math.Max(floors[Field.Pressure], modulus * floors[Field.Displacement] / model.Mesh.Part.Size)];
    }

    /// <summary>
    /// For each field and stage, how much the outputs depend on that state: about what share of their scales is lost if it
    /// is. The squares of the probes' shares sum to at most one over the run, and the state of a peak counts in full.
    /// </summary>
    public static double[][] Importance(OutputScales outputs, TimeGrid grid)
    {
        double[][] importance = [.. Enumerable.Range(0, Field.Count).Select(_ => new double[grid.Stages.Length])];
        for (int step = 1; step < grid.Steps.Length; step++)
        {
            foreach (var (kind, change) in outputs.ChangeAt(grid.Steps[step]).Index())
                Raise(kind, step * grid.Scheme.StageCount, change / Math.Sqrt(grid.Steps.Length));
        }
        foreach (var (quantity, peak) in outputs.Run.Case.Quantities.Zip(outputs.Run.Peaks).Where(each => each.Second.Time > 0))
            Raise(OutputScales.KindOf(quantity.Output), grid.StageAt(peak.Time), 1);
        return importance;

        void Raise(int? kind, int stage, double share)
        {
            for (int field = 0; field < Field.Count; field++)
            {
                if (kind == field || kind is null or OutputScales.Stress)
                    importance[field][stage] = Math.Max(importance[field][stage], share);
            }
        }
    }
}
