using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Tests.Discretisation;
using RomPetsc.Time;

namespace RomPetsc.Tests.Physics;

/// <summary>Element matrices against central differences of the residual, on distorted meshes of creeping rock.</summary>
public class CellMatrixTests
{
    private static readonly Stage Stage = TimeScheme.Sdirk2.StageOf(1, 0, 3e6);
    private static readonly double[] Sizes = [2e-4, 1e6, 10];

    private readonly Random random = new(5);

    [Theory]
    [InlineData(Cut.Triangles, 3, false)]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 2, false)]
    [InlineData(Cut.Triangles, 3, true)]
    [InlineData(Cut.TrianglesAndQuadrilaterals, 2, true)]
    [InlineData(Cut.Tetrahedra, 3, false)]
    [InlineData(Cut.TetrahedraAndPrisms, 2, false)]
    [InlineData(Cut.PrismsAndHexahedra, 2, false)]
    public void Each_block_equals_finite_differences(Cut cut, int order, bool axisymmetric)
    {
        var grid = new Grid(cut, 2) { Degree = 2, Warp = at => at + new Point3(0.1 * at.X * at.Y * at.Y, 0.1 * at.X * at.X, 0) };
        Subdomain part = new TestCase(TestCase.Rollers + """
            leakage = { coefficient = "1e-11 * (2 + y)", pressure = 1e6 }
            heat_transfer = { coefficient = 5, temperature = "300 + x" }
            """)
        {
            Order = order,
            Axisymmetric = axisymmetric,
            Top = $"gravity = {(axisymmetric ? "[0, -9]" : grid.Dimension == 2 ? "[2, -9]" : "[2, -9, 3]")}",
            Initial = "temperature = '330 + 5 * x'\npressure = '5e6 - 1e4 * y'\nstress = [-8e6, -12e6, -9e6]",
            InMaterial = """
                law = "norton"
                creep_rate = 1e-5
                creep_reference_stress = 1e6
                creep_exponent = 4.5
                creep_activation_energy = 5e4
                """,
        }.Whole(grid);

        Check(part, CellBatch.Of(part, part.Blocks), [Field.Displacement, Field.Pressure, Field.Temperature]);
        Check(part, CellBatch.Of(part, part.BoundaryBlocks), [Field.Temperature]);
        Check(part, CellBatch.Of(part, part.BoundaryBlocks), [Field.Pressure], only: Field.Pressure);
    }

    private static double[] Product(Integrator cells, FieldVector state, int test, int trial, double[] direction)
    {
        var (product, matrices) = (new double[state[test].Length], new CellMatrices());
        foreach (var (index, batch) in cells.Sets.Index())
        {
            matrices.Compute(batch, cells.Points.Tangent(index, state), test, trial);
            int rows = batch.Components(test), columns = batch.Components(trial);
            var entries =
                from lane in Enumerable.Range(0, batch.Cells.Length)
                from row in Enumerable.Range(0, batch.NodesPerCell(test) * rows)
                where batch.TestNode(test, row / rows, lane) >= 0
                select (lane, row / rows, row % rows);
            foreach (var (lane, node, component) in entries)
            {
                product[batch.TestNode(test, node, lane) * rows + component] += Enumerable
                    .Range(0, batch.NodesPerCell(trial) * columns)
                    .Sum(k => matrices[lane, node, component, k / columns, k % columns]
                        * direction[batch.TrialNode(trial, k / columns, lane) * columns + k % columns]);
            }
        }
        return product;
    }

    private void Check(Subdomain part, CellBatch[] batches, int[] testFields, int? only = null)
    {
        var cells = new Integrator(batches);
        cells.Points.Start(new CaseInstance(part.Case, []), []);
        cells.Points.Advance(TimeScheme.Sdirk2.StageOf(0, 0, 3e6), RandomState(part));
        cells.Points.BeginStage(Stage);
        FieldVector state = RandomState(part);

        for (int trial = only ?? 0; trial <= (only ?? Field.Count - 1); trial++)
        {
            const double H = 1e-4;
            double[] direction = RandomState(part)[trial].ToArray();
            FieldVector Residual(double along)
            {
                FieldVector moved = part.NewState(), residual = part.NewState();
                moved.CopyFrom(state.Values);
                Dense.AddScaled(along, direction, moved[trial]);
                cells.AddResidual(moved, residual);
                return residual;
            }
            FieldVector above = Residual(H), below = Residual(-H);
            foreach (int test in testFields)
            {
                double[] expected = [.. above[test].ToArray().Zip(below[test].ToArray(), (a, b) => (a - b) / (2 * H))];
                double error = Product(cells, state, test, trial, direction)
                    .Zip(expected, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max);
                Assert.True(error < 1e-6 * expected.Max(Math.Abs),
                    $"Block {test}, {trial} is off by {error} in {expected.Max(Math.Abs)}.");
            }
        }
    }

    private FieldVector RandomState(Subdomain part)
    {
        FieldVector state = part.NewState();
        for (int field = 0; field < Field.Count; field++)
        {
            foreach (ref double value in state[field])
                value = Sizes[field] * (2 * random.NextDouble() - 1);
        }
        return state;
    }
}
