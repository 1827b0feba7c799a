using RomPetsc.Assembly;
using RomPetsc.Output;

namespace RomPetsc;

/// <summary>What a full solve or a prediction gives, in SI units. It never changes.</summary>
public class RunResult
{
    private readonly History history;
    private readonly ResultLayout layout;

    internal RunResult(ResultLayout layout, double[] parameters, History history)
    {
        (this.layout, this.history) = (layout, history);
        Times = [.. history.Times];
        Parameters = history.Case.Parameters.Zip(parameters).ToDictionary(each => each.First.Name, each => each.Second)
            .AsReadOnly();
        Quantities = history.Peaks.Index().ToDictionary(
            peak => history.Case.Quantities[peak.Index].Name,
            peak => new QuantityPeak(peak.Item, history.Errors.Of(Reduced.OutputScales.Kinds + peak.Index), layout.Dimension))
            .AsReadOnly();
    }

    /// <summary>The value that each parameter had.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>Zero, and then each time at which results are reported, in seconds.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The names of the columns of probes.csv after the time, such as <c>wall.T</c>.</summary>
    public IReadOnlyList<string> Columns => layout.Names;

    /// <summary>The case's quantities of interest, by name.</summary>
    public IReadOnlyDictionary<string, QuantityPeak> Quantities { get; }

    /// <summary>The case's lines, by name.</summary>
    public IReadOnlyDictionary<string, LineProfile> Lines => field ??= PlacedLine.Of(history)
        .ToDictionary(line => line.Name, line => new LineProfile(line, history, layout.Dimension)).AsReadOnly();

    /// <summary>
    /// The estimated error of the time steps, as a share of a field's largest change; NaN if unknown. A prediction has that of
    /// its model.
    /// </summary>
    public double TimeError => layout.TimeError;

    /// <summary>Why it may be wrong: where it left the range of the equations, or what its steps missed of a load.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>A new array of one of the <see cref="Columns"/>, with a value for each of the <see cref="Times"/>.</summary>
    /// <exception cref="InputException">There is no such column.</exception>
    public double[] Column(string name)
    {
        ProbeColumn column = layout.Table.Columns[NamedValues.IndexOfColumn(name, Columns)];
        return history.Series(column.Probe, column.Output);
    }

    /// <summary>Writes the times and every column in the form of probes.csv, replacing any file there.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteProbes(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ProbeTable.Write(path, layout.Dimension, history);
    }

    /// <summary>Writes the <see cref="Lines"/> in the form of lines.csv, replacing any file there.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void WriteLines(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        LineTable.Write(path, layout.Dimension, history);
    }

    /// <summary>Fills a span that has an entry for each of the <see cref="Times"/>.</summary>
    internal void CopyColumn(int index, Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Times.Count);
        ProbeColumn column = layout.Table.Columns[index];
        for (int time = 0; time < values.Length; time++)
            values[time] = history.At(time, column.Probe)[column.Output];
    }
}
