using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Quadrature;

/// <summary>A quadrature rule, whole on every rank, the cells that its points lie in, and why NNLS stopped.</summary>
internal sealed record EmpiricalRule(IReadOnlyList<PointTable> Points, long[] Cells, NnlsStop Stop)
{
    /// <summary>
    /// Collective. Gives a closer rule from the same matrix, to show how much the solution depends on the rule. Null for the
    /// mesh's own.
    /// </summary>
    public Func<IReadOnlyList<PointTable>>? Finer { get; init; }
}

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

    /// <summary>The modes that the rule's tables hold, if not the trial modes.</summary>
    public Matrix[]? StoredModes { get; init; }

    /// <summary>The internal variables where the runs begin; null at t = 0.</summary>
    public SweptStates? Before { get; init; }

    /// <summary>Those where the runs ended, if they are to be kept.</summary>
    public SweptStates? After { get; init; }

    /// <summary>Whether the tolerance is meant for the many rows of which the conditions are a random projection.</summary>
    public bool AllowsForSketch { get; init; }

    /// <summary>May change the tables of the test modes of a batch.</summary>
    public Action<CellBatch, ModalBatch>? AdjustTests { get; init; }

    /// <summary>The matrix of the conditions, with a column for each element.</summary>
    public QuadratureMatrix OfElements(IQuadratureRows conditions) => Sweep(conditions, batches.Select((batch, index) =>
        new CandidateBatch(Ids(batch), () => Tabulate(batch), Before?.ByBatch[index], After?.ByBatch[index])));

    /// <summary>The mesh's own rule.</summary>
    public EmpiricalRule Full() =>
        Share(batches.SelectMany(PointIds).Distinct().ToDictionary(id => id, _ => 1.0), NnlsStop.Optimal);

    /// <summary>The tolerance is on the root mean square over the runs of the norm of their rows.</summary>
    public EmpiricalRule Fit(IQuadratureRows conditions, double tolerance, bool thinPoints)
    {
        tolerance *= Math.Sqrt(conditions.Runs.Count);
        QuadratureMatrix elements = OfElements(conditions);
        double[] target = elements.Target();
        NnlsSolution ofElements = elements.Solve(target, ElementShare * tolerance, AllowsForSketch);
        var (factors, places) = PointsOf(ofElements);
        Func<IReadOnlyList<PointTable>> finer = Deferred(factors);
        if (!thinPoints)
        {
            NnlsSolution fewer = elements.Solve(target, tolerance, AllowsForSketch);
            return Share(PointsOf(fewer).Factors, fewer.Stop) with { Finer = finer };
        }

        QuadratureMatrix points = Sweep(conditions,
            from ofTerm in Pick(factors, Tabulate)
            from tile in ofTerm.Table.ToBatches(mesh.Strains, Lanes.Tile).Zip(ofTerm.Ids.Chunk(Lanes.Tile))
            select new CandidateBatch(tile.Second, () =>
                tile.First, Before?.At([.. tile.Second.Select(id => places[id])]), null));
        tolerance = Math.Max(tolerance, ofElements.Residual / ElementShare);
        NnlsSolution ofPoints = points.Solve(target, tolerance, AllowsForSketch);
        Dictionary<long, double> thinned = Factors(ofPoints).Where(each => factors.ContainsKey(each.Key))
            .ToDictionary(each => each.Key, each => each.Value * factors[each.Key]);
        return Share(thinned, ofElements.Stop == NnlsStop.Tolerance ? ofPoints.Stop : ofElements.Stop) with { Finer = finer };
    }

    /// <summary>The tables of a rule are large, and most finer rules are never asked for.</summary>
    private Func<IReadOnlyList<PointTable>> Deferred(Dictionary<long, double> factors)
    {
        var tables = new EmpiricalQuadrature(mesh, StoredModes ?? trial, test, []) { AdjustTests = AdjustTests };
        return () => tables.Share(factors, NnlsStop.Tolerance).Points;
    }

    /// <summary>For this rank's points in some chosen elements, the factors on their weights and where they lie.</summary>
    private (Dictionary<long, double> Factors, Dictionary<long, (int Batch, int Point)> Places) PointsOf(NnlsSolution ofElements)
    {
        Dictionary<long, double> ofCells = Factors(ofElements), factors = [];
        Dictionary<long, (int Batch, int Point)> places = [];
        foreach (var (index, batch) in batches.Index().Where(each => Ids(each.Item).Any(ofCells.ContainsKey)))
        {
            foreach (var (point, id) in PointIds(batch).Index())
            {
                if (ofCells.TryGetValue(id / PointsPerCell, out double factor) && factors.TryAdd(id, factor))
                    places[id] = (index, point);
            }
        }
        return (factors, places);
    }

    private static Dictionary<long, double> Factors(NnlsSolution solution) => solution.Stop == NnlsStop.NotFinite
        ? throw new ConvergenceException("The laws gave no finite value along a reduced run, so no quadrature rule fits.")
        : solution.Ids.Zip(solution.Weights).ToDictionary();

    private static NumberedPoints Pick(ModalBatch batch, long[] ids, Dictionary<long, double> factors)
    {
        double[] weights = [.. ids.Select((id, point) => batch.Weights[point] * factors.GetValueOrDefault(id))];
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

    private ModalBatch Tabulate(CellBatch batch) => Tabulate(batch, trial);

    private ModalBatch Tabulate(CellBatch batch, Matrix[] modes)
    {
        var tabulated = ModalBatch.Of(batch, modes, test);
        AdjustTests?.Invoke(batch, tabulated);
        return tabulated;
    }

    private QuadratureMatrix Sweep(IQuadratureRows conditions, IEnumerable<CandidateBatch> candidates) =>
        new([.. candidates], conditions, linearRegions, mesh.Ranks);

    /// <summary>This rank's points that have a factor on their weight, joined term by term.</summary>
    private List<NumberedPoints> Pick(Dictionary<long, double> factors, Func<CellBatch, ModalBatch> tabulate)
    {
        HashSet<long> cells = [.. factors.Keys.Select(id => id / PointsPerCell)];
        return
        [
            .. batches.Where(batch => Ids(batch).Any(cells.Contains))
                .Select(batch => Pick(tabulate(batch), PointIds(batch), factors))
                .GroupBy(picked => picked.Table.Term)
                .Select(ofTerm => new NumberedPoints(
                    PointTable.Join([.. ofTerm.Select(picked => picked.Table)]), [.. ofTerm.SelectMany(picked => picked.Ids)])),
        ];
    }

    private EmpiricalRule Share(Dictionary<long, double> factors, NnlsStop stop)
    {
        List<NumberedPoints> mine = Pick(factors, batch => Tabulate(batch, StoredModes ?? trial));
        HashSet<long> ids = [.. mine.SelectMany(each => each.Ids).Select(id => id / PointsPerCell)];
        long[] cells = [.. batches.Select(batch => batch.Block).Distinct()
            .SelectMany(block => block.CellIds.Where((_, index) => ids.Contains(block.Ids[index]))).Distinct()];
        IReadOnlyList<PointTable> points = PointExchange.AllGather([.. mine.Select(each => each.Table)], mesh.Ranks);
        return new(points, [.. mesh.Ranks.AllGather<long>(cells).Order()], stop);
    }

    private sealed record NumberedPoints(PointTable Table, long[] Ids);
}
