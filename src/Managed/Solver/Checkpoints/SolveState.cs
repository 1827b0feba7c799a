using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Puts all that a full-order model needs to go on into a file, and back. docs/reference/file-formats.md lists the datasets.
/// </summary>
internal static class SolveState
{
    public const string CellVariables = "internal_variables/cells";
    private const string Corrected = "time_error/corrected/";

    /// <summary>Collective. The file must be saved before the model takes another step.</summary>
    public static void AddTo(StoreWriter file, FullOrderModel model, SolverWork work)
    {
        DistributedMesh mesh = model.Mesh;
        double[] balances = [.. model.Balances.Shares];
        mesh.Ranks.Sum(balances);
        file.Add("step", (int[])[model.StepsDone]);
        file.Add("time", [model.Time]);
        file.Add("counters", (int[])[model.Policy.Cuts, work.Newton, work.Linear, work.Tangents]);
        file.Add("balances", balances);
        file.Add("breaches", model.Checks.ToNumbers());
        file.Add("outputs", string.Join('\n', PointOutputs.Names));
        OutputState.AddTo(file, "", mesh, model.Recorder);
        OutputState.AddTo(file, Corrected, mesh, model.Corrected.Recorder);
        file.Add("internal_variables/names", StateNames(model));
        AddFields(file, "state", mesh, model.State);
        foreach (var (phase, displacement) in model.Placements.ByPhase.OrderBy(each => each.Key))
            file.AddNodal($"placed/{phase}", mesh, Field.Displacement, new Matrix(1, displacement.Length, displacement, 0));
        PointRows.Of(mesh.Batches, Committed(model.Equations.Points)).AddTo(file, CellVariables, mesh.Ranks);
        AddEstimate(file, mesh, model.Estimator);
        NewtonState.AddTo(file, mesh, model.Stepper);
        if (model.Policy.ToNumbers() is { Length: > 0 } policy)
            file.Add("adaptive", policy);
    }

    /// <summary>
    /// Collective. Brings a model that has just been started to the file's state. Gives the work that had been done.
    /// </summary>
    public static SolverWork Restore(StoreReader file, FullOrderModel model)
    {
        var (time, step, counters) = file.Guard(() =>
        {
            int step = file.Integers("step")[0];
            ReadFields(file, "state", model.Mesh, model.State);
            Subdomain part = model.Mesh.Part;
            foreach (int phase in part.Case.Phases.All.Where(phase => file.Has($"placed/{phase}")))
            {
                model.Placements.ByPhase[phase] =
                    file.Nodal($"placed/{phase}", part.Nodes(Field.Displacement).Canonical, part.Dimension)[0].ToArray();
            }
            // Balances are summed over the ranks in the end.
            if (model.Mesh.Ranks.Rank == 0)
                file.Doubles("balances").CopyTo(model.Balances.Shares, 0);
            model.Policy.Restore(file.Integers("counters")[0], file.Has("adaptive") ? file.Doubles("adaptive") : []);
            if (file.Version == 1)
            {
                SolveStateFormat1.ReadInternalVariables(file, model);
                OutputState.Restore(
                    file, "", model.Mesh, model.Recorder, model.Mesh.Case.Times[..(step + 1)], SolveStateFormat1.Outputs);
                return (model.Mesh.Case.Times[step], step, file.Integers("counters")[..4]);
            }
            if (file.Text("internal_variables/names") != StateNames(model))
                throw new FormatException("its internal variables are not those of its case's laws.");
            PointRows.Of(model.Mesh.Batches, Committed(model.Equations.Points)).ReadFrom(file, CellVariables);
            ReadEstimate(file, model.Mesh, model.Estimator);
            model.Checks.Restore(file.Has("breaches") ? file.Doubles("breaches") : []);
            string[] outputs = file.Text("outputs").Split('\n');
            OutputState.Restore(file, "", model.Mesh, model.Recorder, file.Doubles("times"), outputs);
            if (file.Version > 2)
            {
                double[] times = file.Doubles($"{Corrected}times");
                OutputState.Restore(file, Corrected, model.Mesh, model.Corrected.Recorder, times, outputs);
            }
            return (file.Doubles("time")[0], step, file.Integers("counters")[..4]);
        });
        // In format 2, the last step has no row unless it was reported.
        if (model.Recorder.Steps.Times[^1] < time)
            model.Recorder.ReadAgain(time, model.State);
        model.ContinueFrom(time, step);
        NewtonState.Restore(file, model.Mesh, model.Stepper);
        return new SolverWork(counters[1], counters[2], counters[3]);
    }

    public static IEnumerable<Matrix> Committed(MaterialPoints points) => points.States.Select(states => states.Old);

    /// <summary>A line for each term: its key, and the names of its state variables.</summary>
    private static string StateNames(FullOrderModel model) => string.Join('\n', model.Mesh.Case.Terms.Select((term, index) =>
        string.Join(' ', model.Instance.Law(index).Declaration.State.Prepend(term.Key.ToLowerInvariant()))));

    public static void AddFields(StoreWriter file, string path, DistributedMesh mesh, FieldVector state)
    {
        foreach (var (field, name) in Field.Symbols.Index())
            file.AddNodal($"{path}/{name}", mesh, field, new Matrix(1, state[field].Length, state.Values, state.OffsetOf(field)));
    }

    public static void ReadFields(StoreReader file, string path, DistributedMesh mesh, FieldVector state)
    {
        foreach (var (field, name) in Field.Symbols.Index())
            file.Nodal($"{path}/{name}", mesh.Part.Nodes(field).Canonical, mesh.Part.Components(field))[0].CopyTo(state[field]);
    }

    private static void AddEstimate(StoreWriter file, DistributedMesh mesh, TimeErrorEstimator estimator)
    {
        AddFields(file, "time_error/fields", mesh, estimator.Error);
        PointRows.Of(mesh.Batches, Committed(estimator.Points)).AddTo(file, "time_error/internal_variables", mesh.Ranks);
        file.Add("time_error/largest", estimator.Largest.ToNumbers());
        file.Add("time_error/stress", [mesh.Ranks.Max(estimator.ErrorOfStress)]);
        file.Add("time_error/last_step", [estimator.LastLength]);
        file.Add("time_error/times", estimator.Rates.Select(rates => rates.Time).ToArray());
        foreach (var (age, rates) in estimator.Rates.Index())
            PointRows.Of(mesh.Batches, rates.Values).AddTo(file, $"time_error/rates/{age}", mesh.Ranks);
    }

    private static void ReadEstimate(StoreReader file, DistributedMesh mesh, TimeErrorEstimator estimator)
    {
        ReadFields(file, "time_error/fields", mesh, estimator.Error);
        PointRows.Of(mesh.Batches, Committed(estimator.Points)).ReadFrom(file, "time_error/internal_variables");
        estimator.Points.Save();
        double[] largest = file.Doubles("time_error/largest");
        if (file.Version > 2)
        {
            estimator.Largest.Restore(largest);
            estimator.ErrorOfStress = file.Doubles("time_error/stress")[0];
        }
        // Format 2 has each field's error and then its change, but neither places nor the stress.
        for (int field = 0; field < Field.Count && file.Version == 2; field++)
        {
            estimator.Largest.Errors[field] = TimeError.Of(largest[field]) with { Kind = field };
            estimator.Largest.Changes[field] = largest[Field.Count + field];
        }
        estimator.LastLength = file.Doubles("time_error/last_step")[0];
        foreach (var (age, time) in file.Doubles("time_error/times").Index())
        {
            estimator.Rates.Add((time, estimator.Points.NewGains()));
            PointRows.Of(mesh.Batches, estimator.Rates[age].Values).ReadFrom(file, $"time_error/rates/{age}");
        }
    }
}
