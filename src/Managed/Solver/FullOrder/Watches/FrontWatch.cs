using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Unsaturated;
using static System.FormattableString;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Finds wetting fronts that the mesh holds back. Where a cell's wettest node conducts far better than any of its quadrature
/// points, the cell lets through less water than it should.
/// </summary>
internal sealed class FrontWatch(DistributedMesh mesh, Stepper stepper) : IWatch
{
    // Of those two relative permeabilities. Celia's front, which 100 cells follow well, reaches half of it.
    private const double MostRatio = 100;

    private readonly PropertySampler?[] samplers = new PropertySampler?[mesh.Case.Materials.Count];

    /// <summary>One for the whole case, and none if all its rock stays saturated.</summary>
    public Breach[] Breaches { get; } = new Breach[mesh.Case.CanDesaturate ? 1 : 0];

    private CaseInstance Instance => stepper.Equations.Points.Instance;

    /// <summary>After each step.</summary>
    public void Read(double time)
    {
        for (int set = 0; set < mesh.Cells.Length && Breaches.Length > 0; set++)
        {
            if (mesh.Case.Materials[mesh.Cells[set].Term].CanDesaturate && Instance.PeriodOf(mesh.Cells[set].Term).Contains(time))
                Read(mesh.Cells[set], stepper.Equations.Points.States[set].Gauges[Gauge.Pressure], time);
        }
    }

    public string InWords(int index, Breach breach, int dimension) =>
        Invariant($"A wetting front is too sharp for the mesh from t = {breach.Since:G4} s: at {breach.WhereAndWhen(dimension)} ")
            + Invariant($"the relative permeability falls by a factor of {breach.Value:G2} within a part of one cell. ")
            + "That holds the front back. Measure by how much with --mesh-error, and refine the mesh along its way.";

    private void Read(CellBatch batch, ReadOnlySpan<double> pressures, double time)
    {
        MaterialDefinition material = mesh.Case.Materials[batch.Term];
        PropertySampler sampler = samplers[batch.Term] ??= new(material, Instance.Parameters);
        double air = material.WaterAt(Instance.Parameters).AirPressure;
        Point3[] places = mesh.Part.Nodes(Field.Pressure).Positions;
        for (int lane = 0; lane < batch.Cells.Length; lane++)
        {
            double inside = double.NegativeInfinity, atNode = double.NegativeInfinity;
            for (int point = lane; point < batch.Points; point += Lanes.Tile)
                inside = Math.Max(inside, pressures[point]);
            if (inside >= air)
                continue;
            for (int corner = 0; corner < batch.NodesPerCell(Field.Pressure); corner++)
            {
                int node = batch.TrialNode(Field.Pressure, corner, lane);
                double initial = mesh.Case.Initial.Pressure.Evaluate(Instance.Parameters, places[node]);
                atNode = Math.Max(atNode, initial + stepper.State[Field.Pressure][node]);
            }
            var site = new Site(batch.Positions[lane], batch.Block.Data?[batch.Cells[lane]] ?? []);
            double ratio = sampler.At(site, StateVariable.Pressure, atNode)[UnsaturatedProperties.RelativePermeability]
                / sampler.At(site, StateVariable.Pressure, inside)[UnsaturatedProperties.RelativePermeability];
            if (ratio > MostRatio)
                Breaches[0] = Breaches[0].With(new(ratio - MostRatio, ratio, inside, site.Position, time, time));
        }
    }
}
