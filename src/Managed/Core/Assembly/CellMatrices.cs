using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The element matrices Bᵀ D B of a batch of cells, for one test field and one trial field.</summary>
internal sealed class CellMatrices
{
    private const int Tile = Lanes.Tile;

    private double[] entries = [], fluxes = [], shapeRows = [];
    private (CellBatch? Batch, int Field) shapesOf;
    private int testNodes, trialNodes, testSize, tabulated;

    public double this[int lane, int testNode, int testComponent, int trialNode, int trialComponent] =>
        Column(trialNode, trialComponent, testComponent)[testNode * Tile + lane];

    /// <summary>The entries of one test component for one trial function, as [testNode·Tile + lane].</summary>
    public ReadOnlySpan<double> Column(int trialNode, int trialComponent, int testComponent) =>
        entries.AsSpan(
            ((trialComponent * trialNodes + trialNode) * testSize + testComponent * testNodes) * Tile, testNodes * Tile);

    /// <summary>Each column is the residual of the fluxes with which the tangent answers one shape function.</summary>
    public void Compute(CellBatch batch, PointTangent tangent, int testField, int trialField)
    {
        StrainRange tested = batch.Strains[testField];
        (testNodes, trialNodes) = (batch.NodesPerCell(testField), batch.NodesPerCell(trialField));
        testSize = testNodes * batch.Components(testField);
        int length = testSize * Tile, points = batch.Points, rowsOfNode = tested.Count * points;
        Span<double> all = Room(ref entries, trialNodes * batch.Components(trialField) * length);
        Span<double> responses = Room(ref fluxes, trialNodes * rowsOfNode);
        for (int component = 0; component < batch.Components(trialField); component++)
        {
            responses.Clear();
            foreach (BEntry entry in batch.BOperator(trialField))
            {
                for (int flux = tested.First; flux < tested.End && entry.Component == component; flux++)
                {
                    if (!tangent.Couples(flux, entry.Row))
                        continue;
                    tangent.AddResponses(flux, entry.Row, Shapes(batch, trialField, entry.Kind), points,
                        responses[((flux - tested.First) * points)..], rowsOfNode, trialNodes);
                }
            }
            for (int node = 0; node < trialNodes; node++)
                batch.TestByLane(testField, responses[(node * rowsOfNode)..], all[((component * trialNodes + node) * length)..]);
        }
    }

    /// <summary>A row for each node. They are tabulated once for all the blocks of a batch that have this trial field.</summary>
    private Span<double> Shapes(CellBatch batch, int field, int kind)
    {
        if (shapesOf != (batch, field))
            (shapesOf, tabulated) = ((batch, field), 0);
        int length = trialNodes * batch.Points;
        Span<double> rows = Room(ref shapeRows, ShapeKind.Count * length).Slice(kind * length, length);
        if ((tabulated & (1 << kind)) == 0)
            batch.Shapes(field, kind, rows);
        tabulated |= 1 << kind;
        return rows;
    }

    private static Span<double> Room(ref double[] buffer, int length) =>
        (buffer.Length < length ? buffer = new double[length] : buffer).AsSpan(0, length);
}
