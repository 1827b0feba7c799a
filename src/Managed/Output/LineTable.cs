using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Output;

/// <summary>One line of a run, where the run's parameters have put it.</summary>
/// <param name="Name">In the case.</param>
/// <param name="FirstProbe">The run's number for its first point.</param>
/// <param name="Positions">Of its points.</param>
internal sealed record PlacedLine(string Name, int FirstProbe, Point3[] Positions)
{
    /// <summary>Along the line from its first point, in m. A move of the mesh may bend it.</summary>
    public double[] Distances
    {
        get
        {
            double[] distances = new double[Positions.Length];
            for (int point = 1; point < distances.Length; point++)
                distances[point] = distances[point - 1] + (Positions[point] - Positions[point - 1]).Length;
            return distances;
        }
    }

    public static IEnumerable<PlacedLine> Of(History history)
    {
        int first = 0;
        foreach (var line in history.Case.Lines)
            yield return new(
                line.Name, history.Case.Probes.Count + first, history.Steps.LinePositions[first..(first += line.Count)]);
    }

    /// <summary>One output at each point, at one of the history's times.</summary>
    public double[] Profile(History history, int time, int output) =>
        [.. Positions.Select((_, point) => history.At(time, FirstProbe + point)[output])];
}

/// <summary>Writes lines.csv: a row for each line, reported time and point.</summary>
internal static class LineTable
{
    public const string FileName = "lines.csv";

    public static void Write(string path, int dimension, History history) => AtomicFile.Write(path, stream =>
    {
        int[] outputs = ProbeTable.Outputs(history.Case, dimension);
        string[] places = ["line", "time", "distance", "x", "y", "z"];
        using var csv = new CsvWriter(stream, leaveOpen: true);
        csv.WriteRow([.. places[..(3 + dimension)], .. outputs.Select(output => PointOutputs.Names[output])]);
        foreach (PlacedLine line in PlacedLine.Of(history))
        {
            double[] distances = line.Distances;
            for (int time = 0; time < history.Times.Count; time++)
            {
                foreach (var (point, position) in line.Positions.Index())
                {
                    csv.WriteText(line.Name);
                    csv.Write([history.Times[time], distances[point]]);
                    for (int axis = 0; axis < dimension; axis++)
                        csv.Write(position[axis]);
                    foreach (int output in outputs)
                        csv.Write(history.At(time, line.FirstProbe + point)[output]);
                    csv.EndRow();
                }
            }
        }
    });
}
