using System.Diagnostics;

namespace RomPetsc.Benchmarks;

internal static class Clock
{
    private const int Rounds = 21;

    /// <summary>
    /// The median time of a call to each, in seconds. After a warm-up they take turns of about 50 ms, so that a machine whose
    /// speed drifts slows all alike.
    /// </summary>
    public static double[] Seconds(params Action[] works)
    {
        int[] calls = [.. works.Select(work => CallsInASecond(work) / 20 + 1)];
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => works.Zip(calls, Time).ToArray())];
        return [.. works.Select((_, index) => rounds.Select(round => round[index]).Order().ElementAt(Rounds / 2))];
    }

    private static int CallsInASecond(Action work)
    {
        int calls = 0;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < 1; calls++)
            work();
        return calls;
    }

    private static double Time(Action work, int calls)
    {
        long start = Stopwatch.GetTimestamp();
        for (int call = 0; call < calls; call++)
            work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds / calls;
    }
}
