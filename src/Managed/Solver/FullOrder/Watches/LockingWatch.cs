using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Finds where stresses that are read have locked. Where rock flows or strains at nearly constant volume, the elements' mean stress
/// oscillates within each cell, while the deviator and the displacement stay smooth.
/// </summary>
internal sealed class LockingWatch(DistributedMesh mesh, Stepper stepper, OutputRecorder recorder, PeakFinder peaks) : IWatch
{
    // The mean stress at a point may differ from that around it by this fraction of the stresses there, or by the second
    // fraction of the largest in the mesh.
    private const double Allowed = 0.05, Notable = 0.02;

    // A mesh that is merely coarse misses the deviator as it does the mean. Locking misses the mean this many times as much,
    // except on a yield surface, where friction ties the two together.
    private const double LeastRatio = 2;

    // An elastic rock can lock once it is this many times as stiff in confined compression as in shear: from ν = 0.4 on.
    private const double LeastStiffnessRatio = 6;

    // Locking grows with the strain, so probes are looked at only after so many steps, and at the end.
    private const int StepsBetweenLooks = 8;

    private const int Mean = 0, Deviator = 1, Invariants = 2;

    private readonly Dictionary<long, CellPatch> patches = [];

    /// <summary>One for all probes and quantities.</summary>
    public Breach[] Breaches { get; } = new Breach[1];

    private CaseInstance Instance => recorder.Steps.Instance;

    /// <summary>By material.</summary>
    private bool[] MayLock => field ??= [.. mesh.Case.Materials.Select((_, material) =>
        !Instance.Law(material).Declaration.HasConstantStiffness || mesh.Ranks.Any(IsNearlyIncompressible(material)))];

    /// <summary>Collective, after each step.</summary>
    public void Read(double time)
    {
        if (!MayLock.Contains(true))
            return;
        bool looksAtProbes = time == mesh.Case.Times[^1] || recorder.Steps.Times.Length % StepsBetweenLooks == 0;
        for (int probe = 0; probe < mesh.Case.Probes.Count && looksAtProbes; probe++)
            Measure(peaks.PlaceOf(probe), time);
        foreach (var (index, quantity) in mesh.Case.Quantities.Index())
        {
            if (ReadsStress(quantity) && peaks.IsNewPeak(index, out OutputPlace? place))
                Measure(place, time);
        }
    }

    public string InWords(int index, Breach breach, int dimension) =>
        Invariant($"The stresses lock from t = {breach.Since:G4} s: at {breach.WhereAndWhen(dimension)} the mean stress reads ")
        + Invariant($"{breach.Value:G3} Pa, but the cells around it give {breach.Pressure:G3} Pa. ")
        + "Normal stresses at probes and in quantities are off by as much, and no stated error counts that. "
        + "The cells' means in the fields are far closer. Refine the mesh there, or use triangles or tetrahedra with order = 3.";

    private static bool ReadsStress(QuantityOfInterest quantity) =>
        quantity.Outflow is null && quantity.Watched.Contains("stress", StringComparison.OrdinalIgnoreCase);

    private static Matrix InvariantsOf(ReadOnlySpan<double> outputs, int points)
    {
        var invariants = new Matrix(Invariants, points);
        Span<double> stress = stackalloc double[Symmetric.Parts.Count];
        for (int point = 0; point < points; point++)
        {
            for (int part = 0; part < stress.Length; part++)
                stress[part] = outputs[(PointOutputs.TotalStress + part) * points + point];
            double mean = (stress[0] + stress[1] + stress[2]) / 3;
            (stress[0], stress[1], stress[2]) = (stress[0] - mean, stress[1] - mean, stress[2] - mean);
            invariants[Mean, point] = mean;
            invariants[Deviator, point] = Math.Sqrt(1.5 * (Dense.Dot(stress, stress) + Dense.Dot(stress[3..], stress[3..])));
        }
        return invariants;
    }

    private bool IsNearlyIncompressible(int material)
    {
        if (Array.Find(mesh.Cells, batch => batch.Term == material) is not { } cells)
            return false;
        var tangent = new InitialTangent(Instance, material, cells.Positions[0], mesh.Strains);
        return tangent[Strain.Exx, Strain.Exx].Instant > LeastStiffnessRatio * tangent[Strain.Gxy, Strain.Gxy].Instant;
    }

    /// <summary>The place is given on one rank, or on none.</summary>
    private void Measure(OutputPlace? place, double time)
    {
        Reading[] mine = place is { } own && MayLock[own.Stencil.Material] ? [ReadAt(own, time)] : [];
        if (mesh.Ranks.AllGather<Reading>(mine) is not [var point])
            return;
        if (!patches.TryGetValue(point.Number, out CellPatch? patch))
        {
            long[] nodes = Array.ConvertAll(
                place?.Stencil.Nodes[Field.Pressure] ?? [], node => mesh.Part.Nodes(Field.Pressure).Canonical[node]);
            patches[point.Number] = patch = new(mesh, mesh.Ranks.AllGather<long>(nodes), material => material == point.Material);
        }
        double[] around = patch.FitAt(point.Position, Invariants, batch => InvariantsIn(batch, time));
        double scale = Math.Max(point.AtStart, Math.Abs(around[Mean]) + Math.Abs(around[Deviator]));
        double miss = Math.Abs(point.Mean - around[Mean]);
        bool followsMean = Instance.Law(point.Material).Declaration.Yields;
        if (miss > Math.Max(Allowed * scale, Breaches[0].Excess)
            && (followsMean || miss > LeastRatio * Math.Abs(point.Deviator - around[Deviator]))
            && miss > Notable * LargestStress(time))
        {
            Breaches[0] = Breaches[0].With(new(miss, point.Mean, around[Mean], point.Position, time, time));
        }
    }

    private Matrix InvariantsIn(int batch, double time) =>
        InvariantsOf(stepper.Equations.Points.OutputsAfter(batch, stepper.State, time), mesh.Cells[batch].Points);

    private double LargestStress(double time) => mesh.Ranks.Max(
        mesh.Cells.Select((_, batch) => Dense.MaxMagnitude(InvariantsIn(batch, time).Values)).DefaultIfEmpty().Max());

    private Reading ReadAt(OutputPlace place, double time)
    {
        var (batch, column, stencil) = place;
        Matrix local = InvariantsOf(recorder.Points.OutputsAfter(batch, stepper.State, time), recorder.Points.Sets[batch].Points);
        Matrix initial = recorder.Points.States[batch].Initial;
        double atStart = Enumerable.Range(0, 3).Max(part => Math.Abs(initial[Physics.Laws.InitialRow.Stress + part, column]));
        return new(stencil.Number, stencil.Material, stencil.Position, local[Mean, column], local[Deviator, column], atStart);
    }

    private readonly record struct Reading(long Number, int Material, Point3 Position, double Mean, double Deviator, double AtStart);
}
