using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The element matrices of a batch of cells, for one test field and one trial field.</summary>
internal sealed class CellMatrices
{
    private double[] entries = [], fluxes = [];
    private int testNodes, trialNodes, testSize;

    public double this[int lane, int testNode, int testComponent, int trialNode, int trialComponent] =>
        entries[((trialComponent * trialNodes + trialNode) * testSize + testComponent * testNodes + testNode) * Lanes.Tile + lane];

    /// <summary>Each column is the residual of the fluxes with which the tangent answers one shape function.</summary>
    public void Compute(CellBatch batch, PointTangent tangent, int testField, int trialField)
    {
        ChannelRange tested = batch.Channels[testField];
        (testNodes, trialNodes) = (batch.NodesPerCell(testField), batch.NodesPerCell(trialField));
        testSize = testNodes * batch.Components(testField);
        int columns = trialNodes * batch.Components(trialField), length = testSize * Lanes.Tile;
        Span<double> all = Cleared(ref entries, columns * length);
        for (int column = 0; column < columns; column++)
        {
            Span<double> response = Cleared(ref fluxes, tested.Count * batch.Points);
            foreach (Tap tap in batch.Taps(trialField))
            {
                if (tap.Component == column / trialNodes)
                    tangent.AddResponse(tap.Row, batch.Shape(trialField, tap.Kind, column % trialNodes), tested, response);
            }
            batch.TestByLane(testField, response, all.Slice(column * length, length));
        }
    }

    private static Span<double> Cleared(ref double[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = new double[length];
        Array.Clear(buffer, 0, length);
        return buffer.AsSpan(0, length);
    }
}
