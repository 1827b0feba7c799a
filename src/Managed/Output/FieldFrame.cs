using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Time;

namespace RomPetsc.Output;

/// <summary>
/// A subdomain's fields at one time: u, p and T at the nodes of u, and the mean of the other outputs in each cell.
/// </summary>
internal static class FieldFrame
{
    private static readonly int[] OfUnsaturatedRock =
        [PointOutputs.Saturation, PointOutputs.Suction, PointOutputs.RelativeHumidity];

    /// <summary>Up to this many steps, evenly spread from the first to the last. Step 0 is the initial state.</summary>
    public static int[] Steps(int count, int lastStep) => count > lastStep
        ? [.. Enumerable.Range(0, lastStep + 1)]
        : [.. Enumerable.Range(1, count).Select(frame => (int)((long)frame * lastStep / count))];

    /// <summary>
    /// Has the cells that are there at this time. The first sets of the integrator must be the subdomain's cells, committed at
    /// this state.
    /// </summary>
    public static VtkPiece Of(
        Subdomain part, double[] parameters, double time, FieldVector state, Integrator cells, Placements placements)
    {
        CellBlock[] blocks = [.. part.BlocksAt(parameters, time)];
        var points = new FramePoints(part, blocks, placements);
        Matrix means = CellMeans(blocks, time, state, cells);
        string[] axes = ["x", "y", "z"], tensor = ["xx", "yy", "zz", "xy", "yz", "xz"];
        VtkCell[] types = [.. blocks.SelectMany(block => Enumerable.Repeat((VtkCell)block.VtkType, block.Count))];
        double[] pressure = Scalar(Field.Pressure), kelvin = Scalar(Field.Temperature);
        return new VtkPiece(points.Pick(part.Nodes(Field.Displacement).Positions), types, points.Connectivity)
        {
            PointArrays =
            [
                new("displacement", points.Displacement(state[Field.Displacement]), axes),
                new("pressure", points.Pick(InPores(part, blocks, pressure))),
                new("temperature", points.Pick(kelvin)),
            ],
            CellArrays =
            [
                new("total_stress", Columns(PointOutputs.TotalStress, 6), tensor),
                new("effective_stress", Columns(PointOutputs.EffectiveStress, 6), tensor),
                new("porosity", Columns(PointOutputs.Porosity, 1)),
                new("darcy_flux", Columns(PointOutputs.DarcyFlux, 3), axes),
                new("material", [.. blocks.SelectMany(block => Enumerable.Repeat(block.Term + 1.0, block.Count))]),
                .. part.Case.Materials.Any(HasUnevenPermeability)
                    ? [new VtkArray("permeability", Columns(PointOutputs.Permeability, 1))]
                    : Array.Empty<VtkArray>(),
                .. (part.Case.CanDesaturate ? OfUnsaturatedRock : []).Select(
                    output => new VtkArray(PointOutputs.Names[output], Columns(output, 1))),
                .. part.Case.Materials.SelectMany(material => material.Law.Outputs).Distinct()
                    .Select(output => new VtkArray(output.Name, Columns(PointOutputs.IndexOf(output.Name), 1))),
            ],
        };

        double[] Scalar(int field) =>
            time == 0 ? AtStart(part, blocks, parameters, field) : Absolute(part, parameters, field, state);

        double[] Columns(int first, int count) => means.CopyOfColumns(first, count).Values.ToArray();
    }

    private static bool HasUnevenPermeability(MaterialDefinition material) => material.Properties[RockProperties.Permeability.Key]
        .Any(formula => MaterialDefinition.IsOfPlace(formula) || material.StateFormulas.ContainsKey(formula));

    /// <summary>A material's own formula also holds on its border.</summary>
    private static double[] AtStart(Subdomain part, CellBlock[] blocks, double[] parameters, int field)
    {
        Point3[] points = part.Nodes(Field.Displacement).Positions;
        double[] values = new double[points.Length];
        Formula Of(CellBlock block) => part.Case.Materials[block.Term].Start[field];
        foreach (CellBlock block in blocks.OrderBy(block => Of(block) != part.Case.Initial[field]))
        {
            foreach (int node in block.Nodes(Field.Displacement).Distinct())
                values[node] = Of(block).Evaluate(parameters, points[node]);
        }
        return values;
    }

    private static double[] Absolute(Subdomain part, double[] parameters, int field, FieldVector state)
    {
        Formula initial = part.Case.Initial[field];
        bool isInterpolated = part.Case.Source.InitialInterpolation.Fields.Contains(field);
        double[] change = state[field].ToArray();
        for (int node = 0; node < change.Length && isInterpolated; node++)
            change[node] += initial.Evaluate(parameters, part.Nodes(field).Positions[node]);
        Point3[] points = part.Nodes(Field.Displacement).Positions;
        double[] values = new double[points.Length];
        foreach (CellBlock block in part.Blocks)
        {
            int[] fine = block.Nodes(Field.Displacement), coarse = block.Nodes(Field.Pressure);
            int finePerCell = block.Shapes(Field.Displacement).Count, coarsePerCell = block.Shapes(Field.Pressure).Count;
            for (int i = 0; i < fine.Length; i++)
            {
                double sum = 0;
                for (int j = 0; j < coarsePerCell; j++)
                {
                    sum += block.LowerAtDisplacementNodes[i % finePerCell * coarsePerCell + j]
                        * change[coarse[i / finePerCell * coarsePerCell + j]];
                }
                values[fine[i]] = sum;
            }
        }
        for (int node = 0; node < points.Length && !isInterpolated; node++)
            values[node] += initial.Evaluate(parameters, points[node]);
        return values;
    }

    /// <summary>There is no pore pressure at the nodes that only dry cells have.</summary>
    private static double[] InPores(Subdomain part, CellBlock[] blocks, double[] pressures)
    {
        double[] values = new double[pressures.Length];
        foreach (CellBlock block in blocks.Where(block => !part.Case.Materials[block.Term].IsDry))
            Array.ForEach(block.Nodes(Field.Displacement), node => values[node] = pressures[node]);
        return values;
    }

    private static Matrix CellMeans(CellBlock[] blocks, double time, FieldVector state, Integrator cells)
    {
        var means = new Matrix(blocks.Sum(block => block.Count), PointOutputs.Count);
        cells.Points.BeginStage(new Stage(time, 0));
        for (int index = 0, cell = 0; cell < means.Rows; index++)
        {
            CellBatch batch = cells.Sets[index];
            if (!blocks.Contains(batch.Block))
                continue;
            Span<double> outputs = cells.Points.Outputs(index, state);
            for (int lane = 0; lane < batch.Cells.Length; lane++, cell++)
            {
                double volume = 0;
                for (int point = lane; point < batch.Points; point += Lanes.Tile)
                {
                    volume += batch.Weights[point];
                    for (int output = 0; output < PointOutputs.Count; output++)
                        means[cell, output] += batch.Weights[point] * outputs[output * batch.Points + point];
                }
                Dense.Scale(1 / volume, means[cell]);
            }
        }
        return means;
    }
}
