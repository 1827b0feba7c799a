using System.Numerics.Tensors;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>
/// One output or formula on a rank's cells at one time. The laws give it at the quadrature points, and in each cell the shape
/// functions of p and T are fitted to those.
/// </summary>
internal sealed class OutputField
{
    private const int Side = 380;

    private readonly Scene scene;
    private readonly Axis axis;
    private readonly double noise;

    // By block: a row for each cell, with the value at each of its nodes of p and T.
    private readonly Dictionary<CellBlock, Matrix> fitted = [];

    // What the drawn values may not leave.
    private readonly (double Low, double High) bounds = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Collective. The integrator's internal variables must have been committed at this state.</summary>
    public OutputField(
        Scene scene, int output, OutputFormula? formula, Integrator cells, FieldVector state, double time, Placements placements)
    {
        (this.scene, Time, noise) = (scene, time, scene.RoundOff.OfOutput(output));
        axis = new(formula?.Formula.Text ?? OutputWords.Title(output), PointOutputs.UnitOf(output));
        double[] parameters = cells.Points.Instance.Parameters;
        bool needsPores = formula?.NeedsPores ?? PointOutputs.IsOfPores(output);
        var atPoints = scene.Part.BlocksAt(parameters, time)
            .Where(block => !(needsPores && scene.Part.Case.Materials[block.Term].IsDry))
            .ToDictionary(block => block, block => new Matrix(block.Count, block.Points));
        foreach (var (index, batch) in cells.Sets.Index().Where(each => atPoints.ContainsKey(each.Item.Block)))
        {
            Span<double> rows = cells.Points.OutputsAfter(index, state, time);
            SetDisplacements(batch, state[Field.Displacement], placements.Of(batch.Term), rows);
            for (int point = 0; point < batch.Points; point++)
            {
                if (Math.DivRem(point, Lanes.Tile) is var (inCell, lane) && lane < batch.Cells.Length)
                {
                    atPoints[batch.Block][batch.Cells[lane], inCell] =
                        formula?.Evaluate(rows[point..], batch.Points, parameters, batch.Positions[point], time)
                        ?? PointOutputs.Read(rows[point..], batch.Points, output);
                }
            }
        }
        foreach (var (block, values) in atPoints)
            fitted[block] = values.Dots(LeastSquaresFit(block));

        // A fit overshoots at the edge of a plastic zone, say, or where a formula jumps.
        if (Reduced.OutputScales.KindOf(output) is null)
            bounds = RangeOf(atPoints.Values);
    }

    /// <summary>In s.</summary>
    public double Time { get; }

    /// <summary>Collective. In 3D it has a slice across each axis. Null if the field is constant there.</summary>
    /// <param name="name">Of what it shows.</param>
    /// <param name="place">The point through which the slices go, and what is in sight.</param>
    /// <param name="lowest">Whether low values matter more than high ones.</param>
    /// <param name="mark">A point to mark.</param>
    /// <param name="constants">Gets its value if it has no picture.</param>
    public FieldPicture? Picture(
        string name, (Point3 Centre, Box Window) place, bool lowest, Point3? mark, List<(string, double, string)> constants)
    {
        Subdomain part = scene.Part;
        Raster[] slices = [.. View.Through(place.Centre, place.Window, part.Dimension).Select(view => Paint(view, lowest))];
        var range = (Low: slices.Min(slice => slice.RangeOf(0).Low), High: slices.Max(slice => slice.RangeOf(0).High));
        string time = DisplayUnit.Show(Time, "s");
        if (RoundOff.Constant([range.Low, range.High], noise) is { } constant)
        {
            constants.Add(($"{axis.Title} in sight at {time}", constant, axis.Unit));
            return null;
        }
        return new(part, Array.ConvertAll(slices, slice => new Tile(
            part.Dimension == 3 ? Panel.Plane(part, slice.View) : $"{name} at {time}", axis, slice, 0, range,
            mark is { } at ? panel => panel.MarkPeak(at) : _ => { })));
    }

    /// <summary>
    /// A slice is taken just on either side of its plane, since that may be a wall, and of the two values a pixel keeps
    /// the higher or the lower.
    /// </summary>
    private Raster Paint(View view, bool lowest)
    {
        double sign = lowest ? -1 : 1, shift = 1e-7 * scene.Part.Size;
        var whole = new Raster(view, Side, 1);
        foreach (double depth in scene.Part.Dimension == 2 ? (double[])[0] : [view.Depth - shift, view.Depth + shift])
        {
            var raster = new Raster(view with { Depth = depth }, Side, 1);
            foreach (var (block, nodal) in fitted)
            {
                var painter = new CellPainter(scene.Part, block, raster, (0, 1), (cell, _, lower, values) =>
                    values[0] = sign * Math.Clamp(Dense.Dot(lower, nodal[cell]), bounds.Low, bounds.High));
                for (int cell = 0; cell < block.Count; cell++)
                {
                    if (double.IsFinite(Dense.Sum(nodal[cell])))
                        painter.Slice(cell);
                }
            }
            TensorPrimitives.Max<double>(whole.Values, raster.Values, whole.Values);
        }
        scene.Max(whole.Values);
        whole.CloseCracks(0);
        Dense.Scale(sign, whole.Values);
        return whole;
    }

    /// <summary>A row for each node of p and T, with the weight of each quadrature point.</summary>
    private static Matrix LeastSquaresFit(CellBlock block)
    {
        var shapes = block.Shapes(Field.Pressure);
        Matrix byNode = new Matrix(block.Points, shapes.Count, shapes.Values).Transposed(), normal = byNode.Dots(byNode);
        GaussJordan.TryInvert(normal);
        return normal.Times(byNode);
    }

    /// <summary>A batch of cells leaves out the displacement itself, unless gravity does work on it.</summary>
    private void SetDisplacements(CellBatch batch, ReadOnlySpan<double> nodal, double[]? whenPlaced, Span<double> rows)
    {
        var (shapes, dimension) = (batch.Block.Shapes(Field.Displacement), scene.Part.Dimension);
        rows[..(dimension * batch.Points)].Clear();
        for (int point = 0; point < batch.Points; point++)
        {
            var (inCell, lane) = Math.DivRem(point, Lanes.Tile);
            for (int node = 0; node < shapes.Count && lane < batch.Cells.Length; node++)
            {
                int first = dimension * batch.TrialNode(Field.Displacement, node, lane);
                for (int along = 0; along < dimension; along++)
                {
                    rows[along * batch.Points + point] +=
                        shapes.Values[inCell * shapes.Count + node] * (nodal[first + along] - (whenPlaced?[first + along] ?? 0));
                }
            }
        }
    }

    private (double, double) RangeOf(IEnumerable<Matrix> tables)
    {
        double[] ends = [double.MinValue, double.MinValue];
        foreach (Matrix table in tables)
        {
            foreach (double value in table.Values)
                (ends[0], ends[1]) = (double.MaxNumber(ends[0], -value), double.MaxNumber(ends[1], value));
        }
        scene.Max(ends);
        return (-ends[0], ends[1]);
    }
}
