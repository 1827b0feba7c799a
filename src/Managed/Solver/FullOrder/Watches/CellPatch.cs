using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// The cells around some nodes, on whichever ranks they are. A linear function that is fitted over them by least squares shows what
/// a field would be without its oscillations from node to node. All is collective.
/// </summary>
internal sealed class CellPatch
{
    private readonly DistributedMesh mesh;

    // This rank's cells: a batch, and the lanes in it.
    private readonly (int Batch, int[] Lanes)[] members;

    /// <param name="mesh">Has the cells.</param>
    /// <param name="nodes">Canonical numbers of nodes of p and T.</param>
    /// <param name="takes">Chooses the materials.</param>
    public CellPatch(DistributedMesh mesh, long[] nodes, Func<int, bool> takes)
    {
        this.mesh = mesh;
        int[] local = Array.ConvertAll(nodes, node => Array.IndexOf(mesh.Part.Nodes(Field.Pressure).Canonical, node));
        List<(int, int[])> found = [];
        List<int> lanes = [];
        foreach (var (index, batch) in mesh.Cells.Index().Where(each => takes(each.Item.Term)))
        {
            lanes.Clear();
            int[] all = batch.Block.Nodes(Field.Pressure);
            for (int lane = 0, count = batch.NodesPerCell(Field.Pressure); lane < batch.Cells.Length; lane++)
            {
                if (all.AsSpan(batch.Cells[lane] * count, count).ContainsAny(local))
                    lanes.Add(lane);
            }
            if (lanes.Count > 0)
                found.Add((index, [.. lanes]));
        }
        members = [.. found];
    }

    /// <summary>The fitted values at a place. Each cell has the same weight in the fit, whatever its size.</summary>
    /// <param name="place">Within the patch.</param>
    /// <param name="count">How many functions are fitted.</param>
    /// <param name="valuesIn">For one of the mesh's batches of cells, a row for each function and a column for each point.</param>
    /// <param name="isConstant">Whether a constant is fitted instead, which gives the mean.</param>
    public double[] FitAt(Point3 place, int count, Func<int, Matrix> valuesIn, bool isConstant = false)
    {
        int terms = isConstant ? 1 : 1 + mesh.Part.Dimension;
        var sums = new Matrix(terms, terms + count);
        foreach (var (index, lanes) in members)
        {
            var (batch, values) = (mesh.Cells[index], valuesIn(index));
            foreach (int lane in lanes)
            {
                int[] points = [.. Enumerable.Range(0, batch.Block.Points).Select(point => point * Lanes.Tile + lane)];
                double volume = points.Sum(point => batch.Weights[point]);
                foreach (int point in points)
                {
                    var (x, y, z) = batch.Positions[point] - place;
                    double[] row = [.. ((double[])[1, x, y, z])[..terms], .. Enumerable.Range(0, count).Select(at => values[at, point])];
                    for (int term = 0; term < terms; term++)
                        Dense.AddScaled(batch.Weights[point] / volume * row[term], row, sums[term]);
                }
            }
        }
        mesh.Ranks.Sum(sums.Values);
        Matrix inverse = sums.CopyOfColumns(0, terms);
        return GaussJordan.TryInvert(inverse)
            ? inverse.Times(sums.CopyOfColumns(terms, count))[0].ToArray()
            : [.. Enumerable.Repeat(double.NaN, count)];
    }
}
