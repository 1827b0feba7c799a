using System.Runtime.InteropServices;
using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics;

namespace RomPetsc.Distributed;

internal static class HistoryExchange
{
    /// <summary>Collective. The outputs of the whole mesh from some step on, from those of each rank's own points.</summary>
    public static StepOutputs Combined(this StepOutputs mine, Communicator ranks, int firstStep = 0)
    {
        var whole = new StepOutputs(mine.Instance) { EarlierPeaks = mine.EarlierPeaks };
        int steps = mine.Times.Length - firstStep, width = mine.Width - mine.ProbeWidth;
        double[] sums = mine.Values[(firstStep * mine.Width)..].ToArray(), ofQuantities = new double[steps * width];
        ranks.Sum(sums);
        for (int step = 0; step < steps; step++)
        {
            whole.AddStep(mine.Times[firstStep + step]);
            sums.AsSpan(step * mine.Width, mine.ProbeWidth).CopyTo(whole.Probes(step));
            mine.Quantities(firstStep + step).CopyTo(ofQuantities.AsSpan(step * width));
        }
        double[] ofAllRanks = ranks.AllGather<double>(ofQuantities);
        for (int row = 0; row < steps * ranks.Size; row++)
            whole.Include(row % steps, ofAllRanks.AsSpan(row * width, width));
        mine.LinePositions.CopyTo(whole.LinePositions, 0);
        if (whole.LinePositions.Length > 0)
            ranks.Sum(MemoryMarshal.Cast<Point3, double>(whole.LinePositions.AsSpan()));
        return whole;
    }
}
