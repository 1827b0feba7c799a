using RomPetsc.Assembly;
using RomPetsc.Output;
using RomPetsc.Physics;

namespace RomPetsc;

/// <summary>What a run gives along one of the case's lines, in SI units. It never changes.</summary>
public sealed class LineProfile
{
    private readonly PlacedLine line;
    private readonly History history;
    private readonly int[] outputs;

    internal LineProfile(PlacedLine line, History history, int dimension)
    {
        (this.line, this.history, outputs) = (line, history, ProbeTable.Outputs(history.Case, dimension));
        Distances = line.Distances.AsReadOnly();
        Positions = [.. line.Positions.Select(at =>
            (IReadOnlyList<double>)[.. Enumerable.Range(0, dimension).Select(axis => at[axis])])];
        Columns = [.. outputs.Select(output => PointOutputs.Names[output])];
    }

    /// <summary>Of each point, along the line from its start, in metres.</summary>
    public IReadOnlyList<double> Distances { get; }

    /// <summary>The coordinates of each point, where the run's parameters have moved it.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Positions { get; }

    /// <summary>The names of what is read at each point, such as <c>T</c> and <c>total_stress_xx</c>.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// New arrays of one of the <see cref="Columns"/>: for each of the run's <see cref="RunResult.Times"/>, a value for each
    /// point. NaN where no material is there.
    /// </summary>
    /// <exception cref="InputException">There is no such column.</exception>
    public double[][] Column(string name)
    {
        int output = outputs[NamedValues.IndexOfColumn(name, Columns)];
        return [.. history.Times.Select((_, time) => line.Profile(history, time, output))];
    }
}
