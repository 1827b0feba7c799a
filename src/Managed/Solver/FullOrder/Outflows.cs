using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.FullOrder;

/// <summary>
/// Finds what flows out through the groups of quantities from the discrete balances: the reactions, the given fluxes and the
/// boundaries' laws. That is an order more accurate than a gradient at the wall, and it agrees with the run's totals.
/// </summary>
internal static class Outflows
{
    /// <summary>Collective. The equations must last have been evaluated at this state, the end of a step.</summary>
    public static List<(int Quantity, double Rate)> At(DistributedMesh mesh, StageEquations equations, FieldVector state)
    {
        List<(int, double)> outflows = [];
        double[] parameters = equations.Points.Instance.Parameters;
        foreach (Outlet outlet in mesh.Part.Outlets)
        {
            int field = mesh.Case.Quantities[outlet.Quantity].Outflow!.Field;
            double lost = ThroughLaws(mesh, equations, state, outlet, field);
            foreach (var (node, share) in outlet.Reactions[equations.Phase])
                lost -= share * equations.Residual[field][node];

            double[] given = new double[state[field].Length];
            double time = equations.Stage.Time;
            foreach (DiscreteLoad load in outlet.Loads)
                load.AddTo(Array.ConvertAll(load.Points, point => load.Load.Evaluate(parameters, point, time)), given);
            outflows.Add((outlet.Quantity, mesh.Ranks.Sum(lost / equations.Stage.Weight - Dense.Sum(given))));
        }
        return outflows;
    }

    /// <summary>Times the stage's weight. Laws on facets have no state, so running them again changes nothing.</summary>
    private static double ThroughLaws(DistributedMesh mesh, StageEquations equations, FieldVector state, Outlet outlet, int field)
    {
        double lost = 0;
        for (int set = mesh.Cells.Length; set < mesh.Batches.Length; set++)
        {
            CellBatch batch = mesh.Batches[set];
            bool[] isOwn = Array.ConvertAll(batch.Cells, facet => outlet.Facets.Contains(batch.Block.Ids[facet]));
            if (!isOwn.Contains(true))
                continue;
            Span<double> sinks = batch.RowsOf(field, equations.Points.Fluxes(set, state))[..batch.Points];
            for (int point = 0; point < sinks.Length; point++)
                lost += isOwn.ElementAtOrDefault(point % Lanes.Tile) ? sinks[point] : 0;
        }
        return lost;
    }
}
