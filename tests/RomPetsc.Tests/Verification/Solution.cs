using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using RomPetsc.Numerics;

namespace RomPetsc.Tests.Verification;

/// <summary>A probe at one time: its columns of probes.csv by name.</summary>
internal sealed record Sample(Point3 At, double Time, Func<string, double> Read)
{
    public double this[string output] => Read(output);
}

/// <summary>A point of a field file, or a cell at the mean of its points: its arrays by name.</summary>
internal sealed record FieldValue(double[] At, Dictionary<string, double[]> Arrays)
{
    public double this[string name, int component = 0] => Arrays[name][component];
}

internal sealed record FieldFile(FieldValue[] Points, FieldValue[] Cells);

/// <summary>What a run of 'solve' left in its folder.</summary>
internal sealed class Solution
{
    private readonly string folder;

    public Solution(string folder, Point3[] probes)
    {
        this.folder = folder;
        Summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));
        string[][] lines = [.. File.ReadLines(Path.Combine(folder, "probes.csv")).Select(line => line.Split(','))];
        var columns = lines[0].Index().ToDictionary(column => column.Item, column => column.Index);
        double[][] rows =
            [.. lines[1..].Select(line => line.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Times = [.. rows.Select(row => row[0])];
        All = [.. rows.SelectMany(row =>
            probes.Select((at, probe) => new Sample(at, row[0], name => row[columns[$"{probe}.{name}"]])))];
    }

    public JsonNode Summary { get; }

    public double[] Times { get; }

    public Sample[] All { get; }

    public Sample[] Last => From(Times[^1]);

    public Sample[] From(double time) => [.. All.Where(sample => sample.Time >= time)];

    public Sample[] At(double time) => [.. All.Where(sample => Math.Abs(sample.Time / time - 1) < 1e-6)];

    public double Quantity(string name) => (double)Summary["quantities"][name]["value"];

    /// <summary>A term of the "water" or "energy" balance.</summary>
    public double Balance(string of, string term) => (double)Summary[of + "_balance"][term];

    /// <summary>Reads a frame with meshio.</summary>
    public FieldFile Fields(int frame) => JsonSerializer.Deserialize<FieldFile>(Python.Run("meshio", "-c", """
        import json, sys, meshio, numpy
        mesh = meshio.read(sys.argv[1])
        def rows(places, arrays):
            return [{"At": at.tolist(), "Arrays": {name: numpy.ravel(array[i]).tolist() for name, array in arrays.items()}}
                    for i, at in enumerate(places)]
        centres = numpy.concatenate([mesh.points[block.data].mean(1) for block in mesh.cells])
        print(json.dumps({"Points": rows(mesh.points, mesh.point_data),
                          "Cells": rows(centres, {name: numpy.concatenate(parts) for name, parts in mesh.cell_data.items()})}))
        """, Path.Combine(folder, "fields", $"frame-{frame:0000}.vtu")).Expect(0).Output);
}
