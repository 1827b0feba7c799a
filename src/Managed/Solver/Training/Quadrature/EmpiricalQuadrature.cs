using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>A quadrature rule, whole on every rank, the cells that its points lie in, and why NNLS stopped.</summary>
internal sealed record EmpiricalRule(IReadOnlyList<PointTable> Points, long[] Cells, NnlsStop Stop);

/// <summary>
/// Finds sparse rules for some trial and test modes: first a few elements, as the paper does, and then, if asked, a few
/// of their points. Every method is collective.
/// </summary>
/// <param name="mesh">Whose cells are the candidates.</param>
/// <param name="trial">For each field, rows of nodal values.</param>
/// <param name="test">Likewise; null for the trial modes.</param>
/// <param name="linearRegions">Where the linear terms are projected exactly, and so need not be sampled.</param>
internal sealed class EmpiricalQuadrature(
    DistributedMesh mesh, Matrix[] trial, Matrix[]? test, IReadOnlyList<ProjectedOperator> linearRegions)
{
    // The elements are fitted this much closer than asked, to leave room for thinning.
    private const double ElementShare = 0.6;

    // A point's number is its cell's times this, plus its place in the cell.
    private const int PointsPerCell = 256;

    private readonly CellBatch[] batches = mesh.Batches;
    private readonly int[] trialModes = [.. trial.Take(Physics.Field.Count).Select(modes => modes.Rows)];
    private readonly List<IQuadratureRows> conditions = [];
    private QuadratureMatrix? elements;

    /// <summary>
    /// Adds runs that the rule must fit. All conditions must have the same number of rows, to which they are added.
    /// </summary>
    public QuadratureMatrix Require(IQuadratureRows more)
    {
        elements ??= new QuadratureMatrix(
            [.. batches.Select(batch => new CandidateBatch(Ids(batch), () => Tabulate(batch)))], more.Count, mesh.Ranks);
        elements.Add(more, trialModes, linearRegions);
        conditions.Add(more);
        return elements;
    }

    /// <summary>The mesh's own rule.</summary>
    public EmpiricalRule Full() => Share(PointsOf(batches.SelectMany(Ids).ToDictionary(id => id, _ => 1.0)), NnlsStop.Optimal);

    /// <summary>The tolerance is on the root mean square over the runs of the norm of their rows.</summary>
    public EmpiricalRule Fit(double tolerance, bool thinPoints)
    {
        tolerance *= Math.Sqrt(conditions.Sum(each => each.Runs.Count));
        double[] target = elements!.Target();
        NnlsSolution ofElements = elements.Solve(target, thinPoints ? ElementShare * tolerance : tolerance);
        List<NumberedPoints> points = PointsOf(Factors(ofElements));
        if (!thinPoints)
            return Share(points, ofElements.Stop);

        CandidateBatch[] candidates =
        [
            .. points.SelectMany(each => each.Table.ToBatches(mesh.Strains, Lanes.Tile).Zip(each.Ids.Chunk(Lanes.Tile)))
                .Select(pair => new CandidateBatch(pair.Second, () => pair.First)),
        ];
        var matrix = new QuadratureMatrix(candidates, conditions[0].Count, mesh.Ranks);
        conditions.ForEach(each => matrix.Add(each, trialModes, linearRegions));
        NnlsSolution ofPoints = matrix.Solve(target, Math.Max(tolerance, ofElements.Residual / ElementShare));
        Dictionary<long, double> factors = Factors(ofPoints);
        return Share(Pick(candidates.Select(each => (each.Tabulate(), each.Ids)), factors.GetValueOrDefault),
            ofElements.Stop == NnlsStop.Tolerance ? ofPoints.Stop : ofElements.Stop);
    }

    private static Dictionary<long, double> Factors(NnlsSolution solution) => solution.Stop == NnlsStop.NotFinite
        ? throw new ConvergenceException("The laws gave no finite value along a reduced run, so no quadrature rule fits.")
        : solution.Ids.Zip(solution.Weights).ToDictionary();

    /// <summary>The points with a positive factor, joined term by term.</summary>
    private static List<NumberedPoints> Pick(IEnumerable<(ModalBatch Batch, long[] Ids)> sources, Func<long, double> factorOf) =>
    [
        .. sources.Select(source => Pick(source.Batch, source.Ids, factorOf))
            .GroupBy(picked => picked.Table.Term)
            .Select(ofTerm => new NumberedPoints(
                PointTable.Join([.. ofTerm.Select(picked => picked.Table)]), [.. ofTerm.SelectMany(picked => picked.Ids)])),
    ];

    private static NumberedPoints Pick(ModalBatch batch, long[] ids, Func<long, double> factorOf)
    {
        double[] weights = [.. ids.Select((id, point) => batch.Weights[point] * factorOf(id))];
        int[] kept = [.. Enumerable.Range(0, ids.Length).Where(point => weights[point] > 0)];
        return new(
            PointTable.Pick(batch, kept, [.. kept.Select(point => weights[point])]), [.. kept.Select(point => ids[point])]);
    }

    private static long[] Ids(CellBatch batch) => [.. batch.Cells.Select(cell => batch.Block.Ids[cell])];

    /// <summary>Spare lanes, which have no weight, repeat the last cell's numbers.</summary>
    private static long[] PointIds(CellBatch batch)
    {
        long[] cells = Ids(batch);
        return [.. Enumerable.Range(0, batch.Points).Select(point =>
            cells[Math.Min(point % Lanes.Tile, cells.Length - 1)] * PointsPerCell + point / Lanes.Tile)];
    }

    private ModalBatch Tabulate(CellBatch batch) => ModalBatch.Of(batch, trial, test);

    private List<NumberedPoints> PointsOf(Dictionary<long, double> factorsOfCells) => Pick(
        batches.Where(batch => Ids(batch).Any(factorsOfCells.ContainsKey)).Select(batch => (Tabulate(batch), PointIds(batch))),
        point => factorsOfCells.GetValueOrDefault(point / PointsPerCell));

    private EmpiricalRule Share(List<NumberedPoints> mine, NnlsStop stop)
    {
        HashSet<long> ids = [.. mine.SelectMany(each => each.Ids).Select(id => id / PointsPerCell)];
        long[] cells = [.. batches.Select(batch => batch.Block).Distinct()
            .SelectMany(block => block.CellIds.Where((_, index) => ids.Contains(block.Ids[index]))).Distinct()];
        IReadOnlyList<PointTable> points = PointExchange.AllGather([.. mine.Select(each => each.Table)], mesh.Ranks);
        return new(points, [.. mesh.Ranks.AllGather<long>(cells).Order()], stop);
    }

    private sealed record NumberedPoints(PointTable Table, long[] Ids);
}
