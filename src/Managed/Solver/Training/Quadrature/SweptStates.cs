using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Training.Quadrature;

/// <summary>The internal variables of some runs on the whole mesh, where one time window ends and the next begins.</summary>
/// <param name="ByBatch">For each batch of cells and each run, a row for each variable and a column for each point.</param>
internal sealed record SweptStates(Matrix[][] ByBatch)
{
    /// <summary>For each run, those of up to a tile of points.</summary>
    public Matrix[] At(IReadOnlyList<(int Batch, int Point)> points) => [.. ByBatch[points[0].Batch].Select((first, run) =>
    {
        var states = new Matrix(first.Rows, Lanes.Tile);
        for (int lane = 0; lane < points.Count; lane++)
        {
            for (int variable = 0; variable < states.Rows; variable++)
                states[variable, lane] = ByBatch[points[lane].Batch][run][variable, points[lane].Point];
        }
        return states;
    })];
}
