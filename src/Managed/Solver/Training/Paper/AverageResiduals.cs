using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Training.Paper;

/// <summary>The residuals of reduced runs on the whole mesh, averaged over time.</summary>
internal static class AverageResiduals
{
    public static SweptRun Averaged(ReducedModel model, Trajectory trajectory) => new(
        trajectory,
        [StepSum.Average(trajectory.Grid)],
        new(new(model.Case, trajectory.Parameters), model.Strains));

    /// <summary>Collective. One vector for each run, on owned nodes.</summary>
    public static FieldVector[] Of(DistributedMesh mesh, Matrix[] modes, IReadOnlyList<SweptRun> runs)
    {
        using IDisposable timed = Petsc.Event("RomSweep");
        FieldVector[] residuals = [.. runs.Select(run => MinusLoads(mesh, run))];
        foreach (CellBatch batch in mesh.Batches)
        {
            var sweep = new TrajectorySweep(ModalBatch.Of(batch, modes));
            for (int run = 0; run < runs.Count; run++)
            {
                double[] fluxes = sweep.Fluxes(runs[run], null).First();
                for (int field = 0; field < Field.Count; field++)
                    batch.AddTested(field, batch.RowsOf(field, fluxes), residuals[run][field]);
            }
        }
        foreach (FieldVector residual in residuals)
        {
            for (int field = 0; field < Field.Count; field++)
                mesh.Halo(field).Accumulate(residual[field]);
        }
        return residuals;
    }

    private static FieldVector MinusLoads(DistributedMesh mesh, SweptRun run)
    {
        var loads = new LoadVector(mesh.Part, LoadRole.Natural);
        FieldVector sum = mesh.Part.NewState();
        loads.Start(run.Trajectory.Parameters);
        foreach (var (index, stage) in run.Grid.Stages.Index().Skip(1))
        {
            FieldVector now = loads.At(stage.Time);
            for (int field = 0; field < Field.Count; field++)
            {
                double weight = run.Sums[0].Weight(index, field) * (Field.Evolves(field) ? stage.Weight : 1);
                Dense.AddScaled(-weight, now[field], sum[field]);
            }
        }
        return sum;
    }
}
