using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>Up to a tile of candidates for a rule, one in each lane, with numbers that no other candidate has.</summary>
internal sealed record CandidateBatch(long[] Ids, Func<ModalBatch> Tabulate);

/// <summary>
/// The matrix of an empirical quadrature problem: a column for each of this rank's candidates. Its last row is their volumes.
/// </summary>
internal sealed class QuadratureMatrix(IReadOnlyList<CandidateBatch> candidates, int rows, Communicator ranks)
{
    // The volume is matched to this share: enough to keep the weights bounded.
    private const double VolumeTolerance = 1e-2;

    private readonly double[] volumes = new double[candidates.Sum(batch => batch.Ids.Length)];

    /// <summary>One column to a row.</summary>
    public Matrix Columns { get; } = new(candidates.Sum(batch => batch.Ids.Length), rows + 1);

    /// <summary>Sweeps the candidates. With regions given, the rows ask only for what the linear terms leave.</summary>
    public void Add(IQuadratureRows conditions, int[] trialModes, IReadOnlyList<ProjectedOperator> linearRegions)
    {
        using IDisposable timed = Petsc.Event("RomSweep");
        Matrix byRow = Matrix.Aligned(rows, Lanes.Tile);
        int first = 0;
        foreach (CandidateBatch candidate in candidates)
        {
            ModalBatch batch = candidate.Tabulate();
            ProjectedOperator? region = linearRegions.FirstOrDefault(each => each.Term == batch.Term);
            var sweep = new TrajectorySweep(batch, trialModes);
            var byMode = new Matrix(batch.Test.Take(Field.Count).Sum(table => table.Rows), Lanes.Tile);
            byRow.Values.Clear();
            for (int run = 0; run < conditions.Runs.Count; run++)
            {
                foreach (var (window, fluxes) in sweep.Fluxes(conditions.Runs[run], region).Index())
                {
                    TestByLane(batch, fluxes, byMode);
                    conditions.Add(run, window, byMode, byRow);
                }
            }
            for (int lane = 0; lane < candidate.Ids.Length; lane++, first++)
            {
                volumes[first] = batch.Weights.Where((_, point) => point % Lanes.Tile == lane).Sum();
                for (int row = 0; row < rows; row++)
                    Columns[first, row] += byRow[row, lane];
            }
        }
    }

    /// <summary>Collective. What the rows sum to when every candidate has its own weight.</summary>
    public double[] Target()
    {
        double[] target = new double[Columns.Columns];
        Dense.AddRowCombination([.. volumes.Select(_ => 1.0)], Columns.Values, target);
        ranks.Sum(target);
        return target;
    }

    /// <summary>
    /// Collective. Factors on the candidates' weights that keep the rows' norm within the tolerance of the target.
    /// </summary>
    public NnlsSolution Solve(double[] target, double tolerance)
    {
        using IDisposable timed = Petsc.Event("RomNnls");
        double volume = ranks.Sum(volumes.Sum());
        for (int column = 0; column < Columns.Rows; column++)
            Columns[column, rows] = tolerance / VolumeTolerance * volumes[column] / volume;
        target[rows] = tolerance / VolumeTolerance;
        var local = new LocalColumns(Columns, [.. candidates.SelectMany(batch => batch.Ids)]);

        // With more columns than this, a rule starts to fit the random projection rather than the rows behind it.
        return Nnls.Solve(new DistributedColumns(local, ranks), target, tolerance, maxColumns: Math.Max(8, rows * 2 / 3));
    }

    private static void TestByLane(ModalBatch batch, double[] fluxes, Matrix byMode)
    {
        byMode.Values.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += batch.Test[field++].Rows)
            Tiles.AddDotsByLane(batch.Test[field], batch.RowsOf(field, fluxes), byMode.Slice(first, batch.Test[field].Rows));
    }
}
