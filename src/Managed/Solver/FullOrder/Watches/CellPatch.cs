using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// The cells around some nodes, on whichever ranks they are. A function that is fitted over them by least squares shows what a
/// field would be without its oscillations. All is collective.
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

    public bool IsEmpty() => !mesh.Ranks.Any(members.Length > 0);

    /// <summary>The canonical numbers of its nodes of p and T, some of them more than once.</summary>
    public long[] Nodes() => mesh.Ranks.AllGather<long>(
    [
        .. from member in members
           let batch = mesh.Cells[member.Batch]
           from lane in member.Lanes
           from node in Enumerable.Range(0, batch.NodesPerCell(Field.Pressure))
           select mesh.Part.Nodes(Field.Pressure).Canonical[batch.TrialNode(Field.Pressure, node, lane)],
    ]);

    /// <summary>
    /// The value at a place of the linear function that fits best. Each cell has the same weight, whatever its size.
    /// </summary>
    /// <param name="place">Within the patch.</param>
    /// <param name="valuesIn">For one of the mesh's batches of cells, the value at each of its points.</param>
    /// <param name="isConstant">Whether a constant is fitted instead, which gives the mean.</param>
    public double FitAt(Point3 place, Func<int, double[]> valuesIn, bool isConstant) =>
        LeastSquares(isConstant ? 1 : 1 + mesh.Part.Dimension, valuesIn, (batch, point, basis) =>
        {
            Point3 from = batch.Positions[point] - place;
            for (int term = 0; term < basis.Length; term++)
                basis[term] = term == 0 ? 1 : from[term - 1];
        })[0];

    /// <summary>
    /// Likewise the values at some of its nodes of the function that fits best among the continuous ones of p and T.
    /// </summary>
    public double[] ProjectAt(long[] nodes, Func<int, double[]> valuesIn)
    {
        long[] canonical = mesh.Part.Nodes(Field.Pressure).Canonical;
        long[] all = [.. nodes.Union(Nodes())];
        return LeastSquares(all.Length, valuesIn, (batch, point, basis) =>
        {
            var (count, (inCell, lane)) = (batch.NodesPerCell(Field.Pressure), Math.DivRem(point, Lanes.Tile));
            for (int node = 0; node < count; node++)
            {
                basis[Array.IndexOf(all, canonical[batch.TrialNode(Field.Pressure, node, lane)])] =
                    batch.Block.Shapes(Field.Pressure).Values[inCell * count + node];
            }
        })[..nodes.Length];
    }

    /// <summary>Likewise the highest value at any of its points.</summary>
    public double Max(Func<int, double[]> valuesIn) => mesh.Ranks.Max(members
        .SelectMany(member => valuesIn(member.Batch).Where((_, point) => member.Lanes.Contains(point % Lanes.Tile)))
        .DefaultIfEmpty(double.MinValue).Max());

    /// <summary>
    /// The coefficients of the functions whose values at a point of a batch the action sets. NaN if they are not determined.
    /// </summary>
    private double[] LeastSquares(int terms, Func<int, double[]> valuesIn, Action<CellBatch, int, Span<double>> setBasis)
    {
        var sums = new Matrix(terms + 1, terms);
        double[] basis = new double[terms], coefficients = new double[terms];
        foreach (var (index, lanes) in members)
        {
            var (batch, values) = (mesh.Cells[index], valuesIn(index));
            foreach (int lane in lanes)
            {
                int[] points = [.. Enumerable.Range(0, batch.Block.Points).Select(point => point * Lanes.Tile + lane)];
                double volume = points.Sum(point => batch.Weights[point]);
                foreach (int point in points)
                {
                    Array.Clear(basis);
                    setBasis(batch, point, basis);
                    for (int row = 0; row <= terms; row++)
                        Dense.AddScaled(
                            batch.Weights[point] / volume * (row < terms ? basis[row] : values[point]), basis, sums[row]);
                }
            }
        }
        mesh.Ranks.Sum(sums.Values);
        Matrix inverse = sums.Slice(0, terms).Copy();
        Array.Fill(coefficients, GaussJordan.TryInvert(inverse) ? 0 : double.NaN);
        Dense.AddRowDots(inverse, sums[terms], coefficients);
        return coefficients;
    }
}
