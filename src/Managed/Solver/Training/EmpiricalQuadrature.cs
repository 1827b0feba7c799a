using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Numerics.Simd;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>A quadrature rule, whole on every rank, the cells that its points lie in, and why NNLS stopped.</summary>
internal sealed record QuadratureRule(IReadOnlyList<PointTable> Points, long[] Cells, NnlsStop Stop);

/// <summary>
/// Finds sparse rules for some trial and test modes: first a few elements, as the paper does, and then, if asked, a few
/// of their points. Every method is collective.
/// </summary>
/// <param name="mesh">Whose cells are the candidates.</param>
/// <param name="trial">For each field, rows of nodal values.</param>
/// <param name="test">Likewise; null for the trial modes.</param>
/// <param name="linearRegions">Where the linear terms are projected exactly, and so need not be sampled.</param>
internal sealed class EmpiricalQuadrature(DistributedMesh mesh, Matrix[] trial, Matrix[]? test, IReadOnlyList<ChannelGram> linearRegions)
{
    // The elements are fitted this much closer than asked, to leave room for thinning.
    private const double ElementShare = 0.6;

    // A point's number is its cell's times this, plus its place in the cell.
    private const int PointsPerCell = 256;

    private readonly CellBatch[] batches = [.. mesh.Cells, .. mesh.OpenCells];
    private readonly int[] trialModes = [.. trial.Take(Physics.Field.Count).Select(modes => modes.Rows)];
    private readonly List<IQuadratureRows> conditions = [];
    private QuadratureMatrix? elements;

    /// <summary>Makes the rule hold for more runs. All conditions must have the same number of rows, to which they are added.</summary>
    public QuadratureMatrix Require(IQuadratureRows more)
    {
        elements ??= new QuadratureMatrix([.. batches.Select(batch => new CandidateBatch(Ids(batch), () => Tabulate(batch)))], more.Count, mesh.Ranks);
        elements.Add(more, trialModes, linearRegions);
        conditions.Add(more);
        return elements;
    }

    /// <summary>The mesh's own rule.</summary>
    public QuadratureRule Full() => Share(PointsOf(batches.SelectMany(Ids).ToDictionary(id => id, _ => 1.0)), NnlsStop.Optimal);

    /// <summary>The tolerance is on the root mean square over the runs of the norm of their rows.</summary>
    public QuadratureRule Fit(double tolerance, bool thinPoints)
    {
        tolerance *= Math.Sqrt(conditions.Sum(each => each.Runs.Count));
        double[] target = elements!.Target();
        NnlsSolution ofElements = elements.Solve(target, thinPoints ? ElementShare * tolerance : tolerance);
        List<(PointTable Table, long[] Ids)> points = PointsOf(Factors(ofElements));
        if (!thinPoints)
            return Share(points, ofElements.Stop);

        CandidateBatch[] candidates =
        [
            .. points.SelectMany(each => each.Table.ToBatches(mesh.Channels, Lanes.Tile).Zip(each.Ids.Chunk(Lanes.Tile)))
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
        ? throw new ConvergenceException("The laws gave no finite value along a reduced trajectory, so no quadrature rule could be fitted.")
        : solution.Ids.Zip(solution.Weights).ToDictionary();

    /// <summary>The points with a positive factor, joined law by law.</summary>
    private static List<(PointTable Table, long[] Ids)> Pick(IEnumerable<(ModalBatch Batch, long[] Ids)> sources, Func<long, double> factorOf) =>
    [
        .. sources.Select(source =>
            {
                int[] kept = [.. Enumerable.Range(0, source.Ids.Length).Where(point => source.Batch.Weights[point] > 0 && factorOf(source.Ids[point]) > 0)];
                return (Table: PointTable.Pick(source.Batch, kept, [.. kept.Select(point => source.Batch.Weights[point] * factorOf(source.Ids[point]))]),
                    Ids: kept.Select(point => source.Ids[point]));
            })
            .GroupBy(picked => picked.Table.Law)
            .Select(law => (PointTable.Join([.. law.Select(picked => picked.Table)]), law.SelectMany(picked => picked.Ids).ToArray())),
    ];

    /// <summary>Cells that carry enthalpy across the boundary are candidates a second time, numbered after all the cells.</summary>
    private long[] Ids(CellBatch batch) =>
        [.. batch.Cells.Select(cell => batch.Block.CellIds[cell] + (batch.Law.CarriedEnthalpyOnly ? mesh.Part.TotalCells : 0))];

    private ModalBatch Tabulate(CellBatch batch) => ModalBatch.Of(batch, trial, test);

    private List<(PointTable Table, long[] Ids)> PointsOf(Dictionary<long, double> factorsOfCells) => Pick(
        batches.Select(batch => (Batch: batch, Ids: Ids(batch))).Where(each => each.Ids.Any(factorsOfCells.ContainsKey)).Select(each => (
            Tabulate(each.Batch),
            Enumerable.Range(0, each.Batch.Points).Select(point => each.Ids[Math.Min(point % Lanes.Tile, each.Ids.Length - 1)] * PointsPerCell + point / Lanes.Tile).ToArray())),
        point => factorsOfCells.GetValueOrDefault(point / PointsPerCell));

    private QuadratureRule Share(List<(PointTable Table, long[] Ids)> mine, NnlsStop stop) => new(
        PointExchange.AllGather([.. mine.Select(each => each.Table)], mesh.Ranks),
        [.. mesh.Ranks.AllGather<long>([.. mine.SelectMany(each => each.Ids).Select(id => id / PointsPerCell % mesh.Part.TotalCells).Distinct()]).Order()],
        stop);
}
