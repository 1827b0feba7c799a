using RomPetsc.Assembly;
using RomPetsc.Interop;
using RomPetsc.Numerics;

namespace RomPetsc.Distributed;

internal static class HistoryExchange
{
    /// <summary>Collective. The outputs of the whole mesh, from those of each rank's own points.</summary>
    public static StepOutputs Combined(this StepOutputs mine, Communicator ranks)
    {
        var whole = new StepOutputs(mine.Instance) { EarlierPeaks = mine.EarlierPeaks };
        int steps = mine.Times.Length, quantities = mine.Instance.Case.Quantities.Count;
        double[] sums = mine.Values.ToArray();
        ranks.Sum(sums);
        var extremes = new Extreme[steps * quantities];
        for (int step = 0; step < steps; step++)
        {
            whole.AddStep(mine.Times[step]);
            sums.AsSpan(step * mine.Width, mine.ProbeWidth).CopyTo(whole.Probes(step));
            for (int quantity = 0; quantity < quantities; quantity++)
            {
                var (value, position) = mine.Extreme(step, quantity);
                extremes[step * quantities + quantity] = new(value, position);
            }
        }
        foreach (var (index, extreme) in ranks.AllGather<Extreme>(extremes).Index())
            whole.Offer(index / quantities % steps, index % quantities, extreme.Value, extreme.Position);
        return whole;
    }

    private readonly record struct Extreme(double Value, Point3 Position);
}
