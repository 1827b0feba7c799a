using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;

namespace RomPetsc.Training.Quadrature;

/// <summary>An NNLS matrix of which each rank holds some columns. Only the most promising few ever travel.</summary>
internal sealed class DistributedColumns(LocalColumns local, Communicator ranks) : IColumnSource
{
    public Range OwnRows => FirstRow(ranks.Rank)..FirstRow(ranks.Rank + 1);

    public void Sum(Span<double> values) => ranks.Sum(values);

    public Candidates Steepest(ReadOnlySpan<double> residual, int count, IReadOnlySet<long> excluded)
    {
        (int Column, double Slope)[] mine = local.Ranked(ranks.AllGather(residual), count, excluded);
        double[] slopes = ranks.AllGather<double>([.. mine.Select(entry => entry.Slope)]);
        double least = slopes.OrderDescending().Take(count).LastOrDefault();
        Candidates offered = local.Fetch([.. mine.Where(entry => entry.Slope >= least).Select(entry => entry.Column)]);
        long[] ids = ranks.AllGather<long>(offered.Ids);
        Matrix[] parts = [.. Enumerable.Range(0, ranks.Size).Select(rank =>
            offered.Directions.CopyOfColumns(FirstRow(rank), FirstRow(rank + 1) - FirstRow(rank)))];
        double[] sent = new double[offered.Directions.Values.Length];
        for (int rank = 0; rank < parts.Length; rank++)
            parts[rank].Values.CopyTo(sent.AsSpan(offered.Ids.Length * FirstRow(rank)));
        double[] own = ranks.AllToAll<double>(sent, Array.ConvertAll(parts, part => part.Values.Length)).Items;
        return new(ids, ranks.AllGather<double>(offered.Lengths), new Matrix(ids.Length, residual.Length, own));
    }

    private int FirstRow(int rank) => local.Rows * rank / ranks.Size;
}
