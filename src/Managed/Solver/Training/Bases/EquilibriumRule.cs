using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Training.Bases;

/// <summary>
/// Chooses a few weighted cells for the initial equilibrium of materials whose stiffness varies in space, where no single
/// tangent makes the projection exact.
/// </summary>
internal static class EquilibriumRule
{
    /// <summary>Collective.</summary>
    /// <param name="mesh">Whose cells are the candidates.</param>
    /// <param name="terms">Those of the materials that vary.</param>
    /// <param name="modes">Of the initial displacement, as rows of nodal values.</param>
    /// <param name="uniform">The problem without those materials.</param>
    /// <param name="samples">The parameters at which the rule must hold.</param>
    /// <param name="accuracy">Of the solution's coefficients, relative to their norm.</param>
    public static List<PointTable> Fit(
        DistributedMesh mesh, int[] terms, Matrix modes, Projection uniform, IReadOnlyList<double[]> samples, double accuracy)
    {
        CellBatch[] cells = Array.FindAll(mesh.Cells, batch => terms.Contains(batch.Term));
        Matrix none = new(0, 0);
        ModalBatch[] batches = Array.ConvertAll(cells, batch => ModalBatch.Of(batch, [modes, none, none, none]));
        (int Batch, int Lane)[] places =
            [.. cells.SelectMany((batch, index) => batch.Cells.Select((_, lane) => (index, lane)))];
        long[] ids = Array.ConvertAll(places, at => cells[at.Batch].Block.Ids[cells[at.Batch].Cells[at.Lane]]);

        var columns = new Matrix(places.Length, samples.Count * modes.Rows);
        var sampled = new SampledStiffness(batches);
        foreach (var (sample, parameters) in samples.Index())
        {
            var (inverse, solution) = Solve(mesh, sampled, uniform, new CaseInstance(mesh.Case, parameters));
            double scale = Dense.Norm(solution.Values) is > 0 and var norm ? 1 / norm : 0;
            for (int batch = 0, row = 0; batch < batches.Length; batch++)
            {
                Span<double> stresses = sampled.Stresses(batch, solution);
                for (int lane = 0; lane < cells[batch].Cells.Length; lane++, row++)
                {
                    // What the cell's force would move: an error in these rows is one in the coefficients.
                    double[] force = ForceOf(sampled.Batches[batch].Trial[Field.Displacement], stresses, lane, scale);
                    Dense.AddRowDots(inverse.Values, force, columns[row].Slice(sample * modes.Rows, modes.Rows));
                }
            }
        }

        double[] target = new double[columns.Columns];
        for (int row = 0; row < columns.Rows; row++)
            Dense.AddScaled(1, columns[row], target);
        mesh.Ranks.Sum(target);
        NnlsSolution rule = Nnls.Solve(new DistributedColumns(new(columns, ids), mesh.Ranks), target, accuracy);
        Dictionary<long, double> factors = rule.Ids.Zip(rule.Weights).ToDictionary();
        IEnumerable<PointTable> picked =
            from place in places.Zip(ids)
            where factors.ContainsKey(place.Second)
            select Pick(batches[place.First.Batch], place.First.Lane, factors[place.Second]);
        return PointExchange.AllGather([.. picked], mesh.Ranks);
    }

    /// <summary>With every cell: the inverse of the projected stiffness, and the coefficients in equilibrium.</summary>
    private static (Matrix Inverse, FieldVector Solution) Solve(
        DistributedMesh mesh, SampledStiffness sampled, Projection uniform, CaseInstance instance)
    {
        int modes = uniform.TestModes[Field.Displacement];
        var stiffness = new Matrix(modes, modes);
        sampled.AddTo(stiffness, instance);
        mesh.Ranks.Sum(stiffness.Values);
        var solution = new FieldVector(modes, 0, 0);
        Predictor.SolveEquilibrium(uniform, instance, stiffness).CopyTo(solution.Values, 0);
        return (stiffness, solution);
    }

    private static double[] ForceOf(Matrix table, ReadOnlySpan<double> stresses, int lane, double scale)
    {
        double[] force = new double[table.Rows];
        for (int mode = 0; mode < table.Rows; mode++)
        {
            for (int entry = lane; entry < stresses.Length; entry += Lanes.Tile)
                force[mode] += scale * table[mode, entry] * stresses[entry];
        }
        return force;
    }

    private static PointTable Pick(ModalBatch batch, int lane, double factor)
    {
        int[] points = [.. Enumerable.Range(0, batch.Points / Lanes.Tile).Select(point => point * Lanes.Tile + lane)];
        return PointTable.Pick(batch, points, Array.ConvertAll(points, point => factor * batch.Weights[point]));
    }
}
