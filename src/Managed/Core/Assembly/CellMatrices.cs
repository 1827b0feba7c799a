using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The element matrices of a batch of cells, for one test field and one trial field.</summary>
internal sealed class CellMatrices
{
    private double[] entries = [], fluxes = [], shapes = [];
    private CellBatch? shapesOf;
    private int testNodes, trialNodes, testSize, shapesField;

    public double this[int lane, int testNode, int testComponent, int trialNode, int trialComponent] =>
        Column(trialNode, trialComponent, testComponent)[testNode * Lanes.Tile + lane];

    /// <summary>The entries of one test component for one trial function, as [testNode·Tile + lane].</summary>
    public ReadOnlySpan<double> Column(int trialNode, int trialComponent, int testComponent) =>
        entries.AsSpan(
            ((trialComponent * trialNodes + trialNode) * testSize + testComponent * testNodes) * Lanes.Tile,
            testNodes * Lanes.Tile);

    /// <summary>Each column is the residual of the fluxes with which the tangent answers one shape function.</summary>
    public void Compute(CellBatch batch, PointTangent tangent, int testField, int trialField)
    {
        StrainRange tested = batch.Strains[testField];
        (testNodes, trialNodes) = (batch.NodesPerCell(testField), batch.NodesPerCell(trialField));
        testSize = testNodes * batch.Components(testField);
        int columns = trialNodes * batch.Components(trialField), length = testSize * Lanes.Tile, points = batch.Points;
        Span<double> all = Room(ref entries, columns * length), response = Room(ref fluxes, tested.Count * points);
        if (shapesOf != batch || shapesField != trialField)
            Tabulate(batch, trialField);
        for (int column = 0; column < columns; column++)
        {
            response.Clear();
            foreach (BEntry entry in batch.BOperator(trialField))
            {
                if (entry.Component == column / trialNodes)
                {
                    tangent.AddResponse(
                        entry.Row, shapes.AsSpan((entry.Kind * trialNodes + column % trialNodes) * points, points), tested, response);
                }
            }
            batch.TestByLane(testField, response, all.Slice(column * length, length));
        }
    }

    private static Span<double> Room(ref double[] buffer, int length) =>
        (buffer.Length < length ? buffer = new double[length] : buffer).AsSpan(0, length);

    private void Tabulate(CellBatch batch, int field)
    {
        (shapesOf, shapesField) = (batch, field);
        int kinds = 0;
        foreach (BEntry entry in batch.BOperator(field))
            kinds = Math.Max(kinds, entry.Kind + 1);
        Span<double> rows = Room(ref shapes, kinds * trialNodes * batch.Points);
        for (int row = 0; row < kinds * trialNodes; row++)
            batch.Shape(field, row / trialNodes, row % trialNodes, rows.Slice(row * batch.Points, batch.Points));
    }
}
