using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>Reads what differs in the first format of a solve's checkpoint.</summary>
internal static class SolveStateFormat1
{
    /// <summary>The columns of its history.</summary>
    public static IReadOnlyList<string> Outputs => [.. PointOutputs.Names.Take(23)];

    /// <summary>
    /// It has rows for the materials' cells only. The term that carries enthalpy takes its variables from the first of
    /// those. It has no estimate of the error in time, which therefore stays unknown.
    /// </summary>
    public static void ReadInternalVariables(StoreReader file, FullOrderModel model)
    {
        var (batches, states) = (model.Mesh.Batches, model.Equations.Points.States);
        PointRows.Of(model.Mesh.Cells, SolveState.Committed(model.Equations.Points)).ReadFrom(file, SolveState.CellVariables);
        Dictionary<long, (Matrix Variables, int Lane)> ofCells = model.Mesh.Cells
            .SelectMany((batch, set) => batch.Cells.Select((cell, lane) => (batch.Block.CellIds[cell], (states[set].Old, lane))))
            .ToDictionary();
        for (int set = model.Mesh.Cells.Length; set < batches.Length; set++)
        {
            Matrix variables = states[set].Old;
            foreach (var (lane, cell) in batches[set].Cells.Index())
            {
                var (source, sourceLane) = ofCells[batches[set].Block.CellIds[cell]];
                for (int tile = 0; tile < variables.Values.Length; tile += Lanes.Tile)
                    variables.Values[tile + lane] = source.Values[tile + sourceLane];
            }
        }
        model.Estimator.Largest.Reset(double.NaN);
    }
}
