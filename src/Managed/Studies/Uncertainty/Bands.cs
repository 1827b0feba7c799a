using RomPetsc.Assembly;
using RomPetsc.Output;

namespace RomPetsc.Studies.Uncertainty;

/// <summary>The distribution of probe columns at every time. Its memory does not grow with the number of samples.</summary>
internal sealed class Bands
{
    private const int MostBytes = 64 << 20, LeastBins = 128, MostBins = 2048;

    private readonly double[] times;
    private readonly RunningHistogram[] cells;

    public Bands(double[] times, IReadOnlyList<ProbeColumn> columns)
    {
        (this.times, Columns) = (times, [.. columns]);
        int count = checked(times.Length * columns.Count);
        int bins = Math.Clamp(MostBytes / sizeof(int) / Math.Max(count, 1), LeastBins, MostBins) & ~1;
        cells = [.. Enumerable.Range(0, count).Select(_ => new RunningHistogram(bins))];
    }

    public ProbeColumn[] Columns { get; }

    public void Add(History history)
    {
        double[] series = new double[times.Length];
        for (int column = 0; column < Columns.Length; column++)
        {
            history.ReadSeries(Columns[column].Probe, Columns[column].Output, series);
            for (int step = 0; step < times.Length; step++)
                cells[step * Columns.Length + column].Add(series[step]);
        }
    }

    /// <summary>One of the <see cref="Columns"/> at each time.</summary>
    public Spread[] Of(int column) => [.. times.Select((_, step) => cells[step * Columns.Length + column].Spread())];

    public void Write(ResultFolder results)
    {
        using var csv = CsvWriter.Create(results["bands.csv"]);
        csv.WriteRow(["column", "time", .. Spread.Names]);
        foreach (var (index, column) in Columns.Index())
        {
            foreach (var (time, spread) in times.Zip(Of(index)))
                csv.WriteNamedRow([column.Name], [time, .. spread.Values]);
        }
    }
}
