using RomPetsc.Assembly;
using RomPetsc.Interop;

namespace RomPetsc.Distributed;

internal static class HistoryExchange
{
    /// <summary>Collective. The whole history, from the shares that each rank's own output points gave.</summary>
    public static History Combined(this History share, Communicator ranks)
    {
        var whole = new History(share.Case);
        foreach (double time in share.Times)
            whole.AddTime(time);
        share.Values.CopyTo(whole.Values);
        ranks.Sum(whole.Values);
        Offer(whole, ranks.AllGather<Peak>([.. share.InitialPeaks.Select(value => new Peak(value, 0))]));
        whole.Peaks.Select(peak => peak.Value).ToArray().CopyTo(whole.InitialPeaks, 0);
        Offer(whole, ranks.AllGather<Peak>(share.Peaks));
        return whole;
    }

    private static void Offer(History whole, Peak[] peaks)
    {
        for (int i = 0; i < peaks.Length; i++)
            whole.Offer(i % whole.Peaks.Length, peaks[i]);
    }
}
