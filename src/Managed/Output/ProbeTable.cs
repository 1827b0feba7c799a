using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Output;

/// <summary>The columns of probes.csv after the time: u, p and T of every probe, and then the stresses of every probe.</summary>
internal sealed class ProbeTable
{
    public const string FileName = "probes.csv";

    public ProbeTable(CaseDefinition definition, int dimension)
    {
        Columns =
        [
            .. ColumnsOf(PointOutputs.Displacement, PointOutputs.TotalStress),
            .. ColumnsOf(PointOutputs.TotalStress, PointOutputs.TotalStressMax),
        ];

        IEnumerable<ProbeColumn> ColumnsOf(int first, int end) =>
            definition.Probes.SelectMany((probe, index) => Enumerable.Range(first, end - first)
                .Where(output => PointOutputs.Exists(output, dimension))
                .Select(output => new ProbeColumn($"{probe.Name}.{PointOutputs.Names[output]}", index, output)));
    }

    public IReadOnlyList<ProbeColumn> Columns { get; }

    public void Write(string path, History history) => AtomicFile.Write(path, stream =>
    {
        using var csv = new CsvWriter(stream, leaveOpen: true);
        csv.WriteRow(Columns.Select(column => column.Name).Prepend("time"));
        for (int step = 0; step < history.Times.Count; step++)
        {
            csv.Write(history.Times[step]);
            foreach (ProbeColumn column in Columns)
                csv.Write(history.At(step, column.Probe)[column.Output]);
            csv.EndRow();
        }
    });
}

internal readonly record struct ProbeColumn(string Name, int Probe, int Output);
