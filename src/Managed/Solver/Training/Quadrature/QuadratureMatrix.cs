using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>Up to a tile of candidates for a rule, one in each lane, with numbers that no other candidate has.</summary>
/// <param name="Ids">The numbers.</param>
/// <param name="Tabulate">Gives the modes at their points.</param>
/// <param name="Before">For each run, the internal variables at its start; null at t = 0.</param>
/// <param name="After">Is filled with those at its end, if it is given.</param>
internal sealed record CandidateBatch(long[] Ids, Func<ModalBatch> Tabulate, Matrix[]? Before, Matrix[]? After);

/// <summary>
/// The matrix of an empirical quadrature problem: a column for each of this rank's candidates. Its last row is their volumes.
/// </summary>
internal sealed class QuadratureMatrix
{
    /// <summary>Candidates are swept this many at a time, so that the conditions' matrices are read from memory seldom.</summary>
    public const int Width = 6 * Lanes.Tile;

    // The volume is matched to this share: enough to keep the weights bounded.
    private const double VolumeTolerance = 1e-2;

    // A matrix with more entries than this sets the peak of a training's memory.
    private const long Large = 5_000_000;

    private readonly Communicator ranks;
    private readonly long[] ids;
    private readonly double[] volumes;
    private readonly int rows;

    /// <summary>Sweeps the candidates. With regions given, the rows ask only for what the linear terms leave.</summary>
    public QuadratureMatrix(
        CandidateBatch[] candidates, IQuadratureRows conditions, IReadOnlyList<ProjectedOperator> linearRegions,
        Communicator ranks)
    {
        using IDisposable timed = Petsc.Event("RomSweep");
        (this.ranks, rows, ids) = (ranks, conditions.Count, [.. candidates.SelectMany(batch => batch.Ids)]);
        MakeRoom();
        (volumes, Columns) = (new double[ids.Length], new Matrix(ids.Length, rows + 1));
        Matrix byRow = Matrix.Aligned(rows, Width);
        int first = 0;
        foreach (CandidateBatch[] some in candidates.Chunk(Width / Lanes.Tile))
        {
            ModalBatch[] batches = Array.ConvertAll(some, candidate => candidate.Tabulate().Movable());
            byRow.Values.Clear();
            Sweep(some, batches, conditions, linearRegions, byRow);
            for (int index = 0; index < some.Length; index++)
            {
                for (int lane = 0; lane < some[index].Ids.Length; lane++, first++)
                {
                    volumes[first] = IsThere(batches[index].Term, conditions.Runs[0])
                        ? batches[index].Weights.Where((_, point) => point % Lanes.Tile == lane).Sum()
                        : 0;
                    Span<double> column = Columns[first];
                    for (int row = 0; row < rows; row++)
                        column[row] = byRow[row, index * Lanes.Tile + lane];
                }
            }
        }
    }

    /// <summary>One column to a row.</summary>
    public Matrix Columns { get; }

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
    public NnlsSolution Solve(double[] target, double tolerance, bool isSketch = false)
    {
        using IDisposable timed = Petsc.Event("RomNnls");
        MakeRoom();
        double volume = ranks.Sum(volumes.Sum());
        for (int column = 0; column < Columns.Rows; column++)
            Columns[column, rows] = tolerance / VolumeTolerance * volumes[column] / volume;
        target[rows] = tolerance / VolumeTolerance;
        var local = new LocalColumns(Columns, ids);

        // With more columns than this, a rule starts to fit the random projection rather than the rows behind it.
        return Nnls.Solve(new DistributedColumns(local, ranks), target, tolerance, Math.Max(8, rows * 2 / 3), isSketch);
    }

    /// <summary>The runtime would otherwise keep the large arrays of earlier steps beside the new ones.</summary>
    private void MakeRoom()
    {
        if ((long)ids.Length * rows > Large)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private static bool IsThere(int term, SweptRun run) =>
        !run.Tangents.Instance.Case.IsStaged || run.Tangents.Instance.PeriodOf(term).Contains(run.Grid.Times[^1]);

    private static void Sweep(
        CandidateBatch[] candidates, ModalBatch[] batches, IQuadratureRows conditions,
        IReadOnlyList<ProjectedOperator> linearRegions, Matrix byRow)
    {
        TrajectorySweep[] sweeps = Array.ConvertAll(batches, batch => new TrajectorySweep(batch));
        var ofBatch = new Matrix(batches[0].Test.Take(Field.Count).Sum(table => table.Rows), Lanes.Tile);
        List<Matrix> bySum = [];
        foreach (var (run, swept) in conditions.Runs.Index())
        {
            while (bySum.Count < swept.Sums.Count)
                bySum.Add(new Matrix(ofBatch.Rows, Width));
            foreach (var (index, batch) in batches.Index())
            {
                ProjectedOperator? region = linearRegions.FirstOrDefault(each => each.Term == batch.Term);
                foreach (var (sum, fluxes) in sweeps[index].Fluxes(swept, region, candidates[index].Before?[run]).Index())
                {
                    TestByLane(batch, fluxes, ofBatch);
                    for (int mode = 0; mode < ofBatch.Rows; mode++)
                        ofBatch[mode].CopyTo(bySum[sum][mode][(index * Lanes.Tile)..]);
                }
                candidates[index].After?[run] = sweeps[index].InternalVariables.Copy();
            }
            for (int sum = 0; sum < swept.Sums.Count; sum++)
                conditions.Add(run, sum, bySum[sum], byRow);
        }
    }

    private static void TestByLane(ModalBatch batch, double[] fluxes, Matrix byMode)
    {
        byMode.Values.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += batch.Test[field++].Rows)
            Tiles.AddDotsByLane(batch.Test[field], batch.RowsOf(field, fluxes), byMode.Slice(first, batch.Test[field].Rows));
    }
}
