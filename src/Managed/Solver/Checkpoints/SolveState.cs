using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Puts all that a full-order model needs to go on into a file, and back. docs/checkpoints.md lists the datasets.
/// </summary>
internal static class SolveState
{
    private const string CellVariables = "internal_variables/cells", OutputVariables = "internal_variables/stations";

    /// <summary>Collective. The file must be saved before the model takes another step.</summary>
    public static void AddTo(StoreWriter file, FullOrderModel model, SolverWork work)
    {
        DistributedMesh mesh = model.Mesh;
        History history = model.CollectHistory();
        double[] balances = [.. model.Balances.Shares];
        mesh.Ranks.Sum(balances);
        file.Add("step", (int[])[model.StepsDone]);
        file.Add("counters", (int[])[model.Cuts, work.Newton, work.Linear, work.Tangents]);
        file.Add("balances", balances);
        file.Add("history", history.Values[..((model.StepsDone + 1) * mesh.Case.Probes.Count * PointOutputs.Count)]);
        file.Add("peaks", history.Peaks.SelectMany(peak => (double[])[peak.Value, peak.Time]).ToArray());
        foreach (var (field, name) in Field.Symbols.Index())
        {
            var values = new Matrix(1, model.State[field].Length, model.State.Values, model.State.OffsetOf(field));
            file.AddNodal($"state/{name}", mesh, field, values);
        }
        PointRows.Of(model.Equations.Cells).AddTo(file, CellVariables, mesh.Ranks);
        PointRows.Of(mesh.OutputPoints, model.OutputRecorder.Points).AddTo(file, OutputVariables, mesh.Ranks);
    }

    /// <summary>Collective, right after the model's start. Gives the work that had been done.</summary>
    public static SolverWork Restore(StoreReader file, FullOrderModel model)
    {
        var (step, counters) = file.Guard(() =>
        {
            ReadFields(file, model);
            ReadRecords(file, model);
            return (file.Integers("step")[0], file.Integers("counters")[..4]);
        });
        model.ContinueFrom(step, counters[0]);
        return new SolverWork(counters[1], counters[2], counters[3]);
    }

    private static void ReadFields(StoreReader file, FullOrderModel model)
    {
        Subdomain part = model.Mesh.Part;
        foreach (var (field, name) in Field.Symbols.Index())
            file.Nodal($"state/{name}", part.Nodes(field).Canonical, part.Components(field))[0].CopyTo(model.State[field]);
        PointRows.Of(model.Equations.Cells).ReadFrom(file, CellVariables);
        PointRows.Of(model.Equations.OpenCells).ReadFrom(file, CellVariables);
        PointRows.Of(model.Mesh.OutputPoints, model.OutputRecorder.Points).ReadFrom(file, OutputVariables);
    }

    /// <summary>Probes and balances are summed over the ranks in the end, so rank 0 alone takes what there is so far.</summary>
    private static void ReadRecords(StoreReader file, FullOrderModel model)
    {
        History history = model.OutputRecorder.History;
        double[] peaks = file.Doubles("peaks");
        for (int quantity = 0; quantity < history.Peaks.Length; quantity++)
            history.Peaks[quantity] = new Peak(peaks[2 * quantity], peaks[2 * quantity + 1]);
        Array.Clear(history.Values);
        if (model.Mesh.Ranks.Rank > 0)
            return;
        file.Doubles("history").CopyTo(history.Values, 0);
        file.Doubles("balances").CopyTo(model.Balances.Shares, 0);
    }
}
