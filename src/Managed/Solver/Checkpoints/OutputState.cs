using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Physics;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Puts what a solve has read at its output points into a checkpoint, and back. Probes and integrals are summed over the ranks in
/// the end, so rank 0 alone takes back what there is so far.
/// </summary>
internal static class OutputState
{
    private const string Variables = "internal_variables/stations";

    /// <summary>Collective. The prefix goes before the name of each dataset.</summary>
    public static void AddTo(StoreWriter file, string prefix, DistributedMesh mesh, OutputRecorder recorder)
    {
        StepOutputs steps = recorder.Steps.Combined(mesh.Ranks);
        double[][] rows =
            [.. steps.Times.ToArray().Select((_, step) => steps.Values.Slice(step * steps.Width, steps.Width).ToArray())];
        file.Add($"{prefix}times", steps.Times.ToArray());
        file.Add($"{prefix}history", rows.SelectMany(row => row[..steps.ProbeWidth]).ToArray());
        file.Add($"{prefix}extremes", rows.SelectMany(row => row[steps.ProbeWidth..]).ToArray());
        file.Add($"{prefix}peaks", steps.EarlierPeaks.SelectMany(peak => (double[])[peak.Value, peak.Time]).ToArray());
        PointRows.Of(mesh.OutputPoints, SolveState.Committed(recorder.Points)).AddTo(file, prefix + Variables, mesh.Ranks);
    }

    /// <summary>
    /// Into a recorder that has just been started. Formats 1 and 2 have rows only at the reported times, and of each quantity
    /// only its peak so far.
    /// </summary>
    /// <param name="file">The checkpoint.</param>
    /// <param name="prefix">As it was written.</param>
    /// <param name="mesh">That of the recorder's points.</param>
    /// <param name="recorder">Gets the rows and the internal variables.</param>
    /// <param name="times">Of the rows.</param>
    /// <param name="outputs">The names of each probe's columns in the file.</param>
    public static void Restore(
        StoreReader file, string prefix, DistributedMesh mesh, OutputRecorder recorder, double[] times,
        IReadOnlyList<string> outputs)
    {
        // Points are known by their numbers, which would be those of other points if the run had begun with more or fewer.
        long points = mesh.Ranks.Sum(mesh.OutputPoints.Sum(group => (long)group.Roles.Count));
        if (file.Version >= 3 && points > 0 && file.Shape(prefix + Variables).Rows != points)
        {
            throw file.Refusal(
                "The run cannot be resumed. It began in a release that counted dry solids in a quantity's formula of the pores.",
                "Leave out --resume to start afresh.");
        }

        // Format 2 lacks the points at which rock is read beside a dry solid.
        PointRows.Of(mesh.OutputPoints, SolveState.Committed(recorder.Points))
            .ReadFrom(file, prefix + Variables, mayBeShort: file.Version < 3);
        StepOutputs steps = recorder.Steps;
        steps.EarlierPeaks = [.. file.Doubles($"{prefix}peaks").Chunk(2).Select(peak => new Peak(peak[0], peak[1]))];
        Array.ForEach(times[1..], steps.AddStep);
        steps.Probes(0).Clear();
        if (file.Version >= 3)
            steps.Quantities(0).Fill(double.NaN);
        if (mesh.Ranks.Rank > 0)
            return;
        int probes = steps.ProbeCount, ofQuantities = steps.Width - steps.ProbeWidth;
        int[] places = [.. outputs.Select(name => PointOutputs.Names.ToList().IndexOf(name))];
        foreach (var (index, value) in file.Doubles($"{prefix}history").Index())
            steps.At(index / places.Length / probes, index / places.Length % probes)[places[index % places.Length]] = value;
        foreach (var (index, value) in (file.Version < 3 ? [] : file.Doubles($"{prefix}extremes")).Index())
            steps.Values[index / ofQuantities * steps.Width + steps.ProbeWidth + index % ofQuantities] = value;
    }
}
