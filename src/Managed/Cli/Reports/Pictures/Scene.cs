using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// A rank's part of a mesh, to be pictured. Every method is collective, and ranks exchange only extremes and rasters of a fixed
/// size. Without a communicator the part is the whole mesh, and PETSc is not needed.
/// </summary>
internal sealed class Scene(Subdomain part, Communicator? ranks = null)
{
    public Subdomain Part => part;

    public bool IsRoot => ranks is null || ranks.Rank == 0;

    public RoundOff RoundOff { get; set; } = new();

    public void Max(Span<double> values) => ranks?.Max(values);

    public void Sum(Span<double> values) => ranks?.Sum(values);

    /// <summary>The box round those of all ranks.</summary>
    public Box Union(Box box)
    {
        double[] ends = [-box.Low.X, -box.Low.Y, -box.Low.Z, box.High.X, box.High.Y, box.High.Z];
        Max(ends);
        return new(new(-ends[0], -ends[1], -ends[2]), new(ends[3], ends[4], ends[5]));
    }

    /// <summary>The least and greatest nodal <see cref="Shown"/> value of each field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Low, double High)[] Ranges(FieldVector state)
    {
        double[] ends = new double[2 * Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            double low = double.PositiveInfinity, high = double.NegativeInfinity;
            ReadOnlySpan<double> values = state[field];
            for (int first = 0, components = part.Components(field); first < values.Length; first += components)
            {
                double value = Shown(values.Slice(first, components));
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            }
            (ends[2 * field], ends[2 * field + 1]) = (-low, high);
        }
        Max(ends);
        return [(-ends[0], ends[1]), (-ends[2], ends[3]), (-ends[4], ends[5])];
    }

    /// <summary>The box round the nodes at which a field's magnitude reaches some level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box Where(FieldVector state, int field, double level)
    {
        Point3[] positions = part.Nodes(field).Positions;
        Box box = Box.Empty;
        for (int node = 0, components = part.Components(field); node < positions.Length; node++)
        {
            if (!(Math.Abs(Shown(state[field].Slice(node * components, components))) < level))
                box = box.With(positions[node]);
        }
        return Union(box);
    }

    /// <summary>A raster with a layer for each field of each state.</summary>
    public Raster Fields(View view, int side, params FieldVector[] states) =>
        Fields(view, side, states, new double[states.Length * Field.Count], new Placements(part.Case, part.Case.OwnValues));

    /// <summary>Likewise, where each layer shows the materials that are there at its own time.</summary>
    public Raster Fields(View view, int side, FieldVector[] states, double[] times, Placements placements)
    {
        int layers = states.Length * Field.Count;
        var raster = new Raster(view, side, layers);
        foreach (CellBlock block in part.Blocks)
        {
            bool isDry = part.Case.Materials[block.Term].IsDry;
            bool[] isThere = [.. times[..layers].Select((time, layer) =>
                placements.IsThere(block.Term, time) && !(isDry && layer % Field.Count == Field.Pressure))];
            FieldVector[] own = Array.ConvertAll(states, state => placements.SeenBy(block.Term, state));
            // Layers that follow each other are painted together, since the geometry costs the most.
            for (int first = 0, count; first < layers; first += Math.Max(1, count))
            {
                count = isThere.Skip(first).TakeWhile(there => there).Count();
                var values = new Interpolation(block, part.Dimension, own, first);
                CellPainter? painter = count == 0 ? null : new(part, block, raster, (first, count), values.At);
                for (int cell = 0; cell < block.Count; cell++)
                    painter?.Slice(cell);
            }
        }
        Max(raster.Values);
        for (int layer = 0; layer < layers; layer++)
            raster.CloseCracks(layer);
        return raster;
    }

    /// <summary>A scalar, or the length of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Shown(ReadOnlySpan<double> value) =>
        value.Length == 1
            ? value[0]
            : Math.Sqrt(value[0] * value[0] + value[1] * value[1] + (value.Length > 2 ? value[2] * value[2] : 0));

    private sealed class Interpolation(CellBlock block, int dimension, FieldVector[] states, int firstLayer)
    {
        private readonly int[] upperNodes = block.Nodes(Field.Displacement), lowerNodes = block.Nodes(Field.Pressure);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void At(int cell, ReadOnlySpan<double> upper, ReadOnlySpan<double> lower, Span<double> values)
        {
            Span<double> sums = stackalloc double[3];
            for (int layer = firstLayer; layer < firstLayer + values.Length; layer++)
            {
                int field = layer % Field.Count;
                var (nodes, components) = field == Field.Displacement ? (upperNodes, dimension) : (lowerNodes, 1);
                ReadOnlySpan<double> shapes = field == Field.Displacement ? upper : lower;
                ReadOnlySpan<double> nodal = states[layer / Field.Count][field];
                sums.Clear();
                for (int node = 0; node < shapes.Length; node++)
                {
                    for (int component = 0; component < components; component++)
                        sums[component] += shapes[node] * nodal[nodes[cell * shapes.Length + node] * components + component];
                }
                values[layer - firstLayer] = Shown(sums[..components]);
            }
        }
    }
}
