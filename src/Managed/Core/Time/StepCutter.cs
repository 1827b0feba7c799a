namespace RomPetsc.Time;

/// <summary>Takes a time step, in smaller parts if it fails whole.</summary>
internal static class StepCutter
{
    public const int FinestParts = 1 << 12;

    // A step is given up after so many failures, and one more for each so many of its finest parts that have been covered. A
    // wetting front makes every cell that it enters fail a few times.
    private const int MostFailures = 40, PartsForEachFailure = 4;

    /// <summary>
    /// Calls the attempt with a start and an end until the step is covered. Gives the number of failures, or null if it gave up.
    /// No attempt is shorter than the step over the most parts, which are a power of two.
    /// </summary>
    public static int? Advance(double start, double end, Func<double, double, bool> attempt, int mostParts = FinestParts)
    {
        int done = 0, size = FinestParts, failures = 0;
        while (done < FinestParts)
        {
            if (attempt(TimeAt(done), TimeAt(done + size)))
            {
                done += size;
                size *= done % (2 * size) == 0 ? 2 : 1;
            }
            else if (size * mostParts <= FinestParts || ++failures > MostFailures + done / PartsForEachFailure)
            {
                return null;
            }
            else
            {
                size /= 2;
            }
        }
        return failures;

        double TimeAt(int parts) => parts == FinestParts ? end : start + (end - start) * parts / FinestParts;
    }
}
