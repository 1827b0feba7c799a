using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Output;

/// <summary>
/// The columns of probes.csv after the time: u, p and T of every probe, then the stresses of every probe, and then their
/// saturations if rock can desaturate.
/// </summary>
internal sealed class ProbeTable
{
    public const string FileName = "probes.csv";

    public ProbeTable(CaseDefinition definition, int dimension) => Columns =
    [
        .. from outputs in Sections(definition, dimension)
           from probe in definition.Probes.Index()
           from output in outputs
           select new ProbeColumn($"{probe.Item.Name}.{PointOutputs.Names[output]}", probe.Index, output),
    ];

    public IReadOnlyList<ProbeColumn> Columns { get; }

    /// <summary>The <see cref="PointOutputs"/> that a probe reads, in order.</summary>
    public static int[] Outputs(CaseDefinition definition, int dimension) =>
        [.. Sections(definition, dimension).SelectMany(outputs => outputs)];

    /// <summary>The columns of each run follow those of the one before. All must report the same times.</summary>
    public static void Write(string path, int dimension, params History[] runs) => AtomicFile.Write(path, stream =>
    {
        var columns = runs.SelectMany(run => new ProbeTable(run.Case, dimension).Columns, (run, column) => (run, column))
            .ToArray();
        using var csv = new CsvWriter(stream, leaveOpen: true);
        csv.WriteRow(columns.Select(each => each.column.Name).Prepend("time"));
        for (int step = 0; step < runs[0].Times.Count; step++)
        {
            csv.Write(runs[0].Times[step]);
            foreach (var (run, column) in columns)
                csv.Write(run.At(step, column.Probe)[column.Output]);
            csv.EndRow();
        }
    });

    private static int[][] Sections(CaseDefinition definition, int dimension)
    {
        return
        [
            Between(PointOutputs.Displacement, PointOutputs.TotalStress),
            Between(PointOutputs.TotalStress, PointOutputs.TotalStressMax),
            definition.CanDesaturate ? [PointOutputs.Saturation] : [],
        ];

        int[] Between(int first, int end) =>
            [.. Enumerable.Range(first, end - first).Where(output => PointOutputs.Exists(output, dimension))];
    }
}

internal readonly record struct ProbeColumn(string Name, int Probe, int Output);
