using System.Diagnostics;

namespace RomPetsc.Benchmarks;

internal static class Clock
{
    /// <summary>The median time of a call, in seconds, over rounds of about a tenth of a second after a warm-up.</summary>
    public static double Seconds(Action work)
    {
        int calls = 0;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < 1; calls++)
            work();
        calls = calls / 10 + 1;
        return Enumerable.Range(0, 11).Select(_ =>
        {
            long start = Stopwatch.GetTimestamp();
            for (int call = 0; call < calls; call++)
                work();
            return Stopwatch.GetElapsedTime(start).TotalSeconds / calls;
        }).Order().ElementAt(5);
    }
}
