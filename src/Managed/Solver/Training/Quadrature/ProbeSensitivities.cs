using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Quadrature;

/// <summary>
/// The derivatives of the probes' fields and stresses by the coefficients of the modes, as shares of the outputs' scales. They
/// tell a quadrature rule of errors that are small in H¹ and yet large where they are read.
/// </summary>
/// <param name="Probes">A batch for each material of each probe, whose first point it is.</param>
/// <param name="Scales">The mean <see cref="OutputScales.Values"/> of each kind.</param>
internal sealed record ProbeSensitivities(ModalBatch[] Probes, double[] Scales)
{
    private static readonly int[] FieldValues = [Strain.Ux, Strain.Uy, Strain.Uz, Strain.P, Strain.T];

    public static ProbeSensitivities None { get; } = new([], []);

    /// <summary>
    /// Collective. The modes are rows of nodal values for each field. The paper's tolerance on the rule keeps its meaning.
    /// </summary>
    public static ProbeSensitivities Of(TrainingProblem problem, Matrix[] modes, IReadOnlyList<ArchivedRun> runs)
    {
        if (runs[0].Outputs is null || problem.Settings.QuadratureTolerance is not null)
            return None;
        IEnumerable<PointTable> mine =
            from output in problem.Mesh.OutputPoints
            let points = Enumerable.Range(0, output.Roles.Count).Where(point => output.Roles[point].Probe is not null).ToArray()
            where points.Length > 0
            select PointTable.Pick(ModalBatch.Of(output.Points, modes), points, new double[points.Length]);
        return new(
            [.. PointExchange.AllGather([.. mine], problem.Ranks).SelectMany(table => table.ToBatches(StrainSet.All, 1))],
            [.. Enumerable.Range(0, OutputScales.Kinds).Select(kind => runs.Average(run => run.Outputs!.Values[kind]))]);
    }

    /// <summary>Likewise for a window's modes.</summary>
    public ProbeSensitivities In(WindowBasis window) =>
        this with { Probes = Array.ConvertAll(Probes, probe => probe.ByGeometry().First().In(window)) };

    /// <summary>A row for each output that is not zero, of the materials that are there at the time.</summary>
    public Matrix At(CaseInstance instance, double time, int modes)
    {
        List<double[]> rows = [];
        foreach (ModalBatch probe in Probes.Where(probe => instance.PeriodOf(probe.Term).Contains(time)))
        {
            foreach (int strain in FieldValues)
                Add(probe, strain, 1 / Scales[Strain.FieldOf(strain)], NewRow());
            var tangent = new InitialTangent(instance, probe.Term, probe.Positions[0], StrainSet.All);
            foreach (int stress in Strain.Tensor)
            {
                double[] row = NewRow();
                foreach (InitialTangent.Entry entry in tangent.Entries)
                    Add(probe, entry.Strain, entry.Flux == stress ? entry.Instant / Scales[OutputScales.Stress] : 0, row);
            }
        }
        return Matrix.FromRows(modes, rows.FindAll(row => Dense.Norm(row) is > 0 and < double.PositiveInfinity));

        double[] NewRow()
        {
            rows.Add(new double[modes]);
            return rows[^1];
        }
    }

    private static void Add(ModalBatch probe, int strain, double factor, double[] row)
    {
        int field = Strain.FieldOf(strain), first = probe.Trial.Take(field).Sum(table => table.Rows);
        for (int mode = 0; mode < probe.Trial[field].Rows; mode++)
            row[first + mode] += factor * probe.Trial[field][mode, probe.ColumnOf(strain)];
    }
}
