using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using static System.FormattableString;

namespace RomPetsc.FullOrder.Watches;

/// <summary>
/// Finds where stresses that are read have locked although no <see cref="DilationRecovery"/> can mend them, as in rock that
/// dilates as it flows. The mean stress then oscillates within each cell, about its projection on continuous functions.
/// </summary>
internal sealed class LockingWatch(DistributedMesh mesh, Stepper stepper, OutputRecorder recorder, PeakFinder peaks) : IWatch
{
    // The mean stress at a point may differ from that projection by this fraction of the stresses there, or by the second
    // fraction of the largest mean stress in the mesh.
    private const double Allowed = 0.05, Notable = 0.02;

    // Locking grows with the strain, so probes are looked at only after so many steps, and at the end.
    private const int StepsBetweenLooks = 8;

    private readonly Dictionary<long, CellPatch> patches = [];

    /// <summary>One for all probes and quantities.</summary>
    public Breach[] Breaches { get; } = new Breach[1];

    /// <summary>By material.</summary>
    private bool[] MayLock => field ??= [.. mesh.Case.Materials.Select(material =>
        material.Law.CanYield || material.Law.KeepsVolume(material.At(recorder.Steps.Instance.Parameters)))];

    /// <summary>Collective, after each step.</summary>
    public void Read(double time)
    {
        if (!MayLock.Contains(true))
            return;
        bool looksAtProbes = time == mesh.Case.Times[^1] || recorder.Steps.Times.Length % StepsBetweenLooks == 0;
        for (int probe = 0; probe < recorder.Steps.ProbeCount && looksAtProbes; probe++)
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
        + "Refine the mesh there, or read the cells' means in the fields, which are far closer.";

    private static bool ReadsStress(QuantityOfInterest quantity) =>
        quantity is { Outflow: null, Over: null } && quantity.Watched.Contains("stress", StringComparison.OrdinalIgnoreCase);

    /// <summary>The normal total stresses of one set of points, one row after the other.</summary>
    private Span<double> NormalStresses(MaterialPoints points, int set, double time) =>
        points.OutputsAfter(set, stepper.State, time)
        .Slice(PointOutputs.TotalStress * points.Sets[set].Points, 3 * points.Sets[set].Points);

    private double[] MeanStresses(int batch, double time)
    {
        double[] means = new double[mesh.Cells[batch].Points];
        Dense.AddRowCombination<double>(
            [1.0 / 3, 1.0 / 3, 1.0 / 3], NormalStresses(stepper.Equations.Points, batch, time), means);
        return means;
    }

    /// <summary>The place is given on one rank, or on none.</summary>
    private void Measure(OutputPlace? place, double time)
    {
        if (place?.Stencil is { } stencil
            && (!MayLock[stencil.Material] || (stencil.Dilation is not null && mesh.RecoversDilation)))
            place = null;
        if (mesh.Ranks.AllGather<Reading>(place is null ? [] : [ReadAt(place.Value, time)]) is not [var point])
            return;
        long[] nodes = mesh.Ranks.AllGather<long>(Array.ConvertAll(
            place?.Stencil.Nodes[Field.Pressure] ?? [], node => mesh.Part.Nodes(Field.Pressure).Canonical[node]));
        if (!patches.TryGetValue(point.Number, out CellPatch? patch))
            patches[point.Number] = patch = new(mesh, nodes, material => material == point.Material);
        double around = Dense.Dot(
            mesh.Ranks.AllGather<double>(place?.Stencil.Values[Field.Pressure]),
            patch.ProjectAt(nodes, batch => MeanStresses(batch, time)));
        double miss = Math.Abs(point.Mean - around);
        if (miss > Math.Max(Allowed * point.Size, Breaches[0].Excess) && miss > Notable * LargestMeanStress(time))
            Breaches[0] = Breaches[0].With(new(miss, point.Mean, around, point.Position, time, time));
    }

    private double LargestMeanStress(double time) =>
        mesh.Ranks.Max(mesh.Cells.Select((_, batch) => Dense.MaxMagnitude(MeanStresses(batch, time))).DefaultIfEmpty().Max());

    private Reading ReadAt(OutputPlace place, double time)
    {
        var (batch, column, stencil) = place;
        Span<double> normal = NormalStresses(recorder.Points, batch, time);
        double sum = 0, size = 0;
        for (int part = 0; part < 3; part++)
        {
            double now = normal[part * normal.Length / 3 + column];
            double atStart = recorder.Points.States[batch].Initial[InitialRow.Stress + part, column];
            (sum, size) = (sum + now, Math.Max(size, Math.Max(Math.Abs(now), Math.Abs(atStart))));
        }
        return new(stencil.Number, stencil.Material, stencil.Position, sum / 3, size);
    }

    /// <summary>The size is the largest normal stress at the point, now or at its start.</summary>
    private readonly record struct Reading(long Number, int Material, Point3 Position, double Mean, double Size);
}
