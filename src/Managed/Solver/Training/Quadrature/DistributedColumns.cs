using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;

namespace RomPetsc.Training.Quadrature;

/// <summary>An NNLS matrix of which each rank holds some columns. Only the most promising few ever travel.</summary>
internal sealed class DistributedColumns(LocalColumns local, Communicator ranks) : IColumnSource
{
    public Candidates Steepest(ReadOnlySpan<double> residual, int count, IReadOnlySet<long> excluded)
    {
        (int Column, double Slope)[] mine = local.Ranked(residual, count, excluded);
        double[] slopes = ranks.AllGather<double>([.. mine.Select(entry => entry.Slope)]);
        double least = slopes.OrderDescending().Take(count).LastOrDefault();
        Candidates offered = local.Fetch([.. mine.Where(entry => entry.Slope >= least).Select(entry => entry.Column)]);
        long[] ids = ranks.AllGather<long>(offered.Ids);
        var directions = new Matrix(ids.Length, residual.Length, ranks.AllGather<double>(offered.Directions.Values));
        return new(ids, ranks.AllGather<double>(offered.Lengths), directions);
    }
}
