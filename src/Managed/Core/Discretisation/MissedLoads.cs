using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Discretisation;

/// <summary>
/// Finds what given steps miss of the loads. What follows a line from one step's end to the next is left to the estimate of
/// the error in time.
/// </summary>
internal static class MissedLoads
{
    // Of a rate's integral over the run, and of any load's range.
    private const double AllowedShare = 0.02, AllowedOvershoot = 0.05;

    private const string Fix = "Set [time] tolerance = 1e-3, or let steps end where the load changes.";

    /// <summary>A warning for each load. Chosen steps miss nothing but the noise of a log.</summary>
    public static IEnumerable<Diagnostic> Find(CaseDefinition definition, IReadOnlyList<TimedLoad> loads, double[] parameters)
    {
        if (definition.Time.Tolerance is not null || loads.Count == 0)
            return loads.Select(load => OfNoise(load, definition.Time.Tolerance)).OfType<Diagnostic>();
        double[] stops = definition.Timeline.GivenSteps(parameters);
        return loads.Select(load => Judge(load, definition.Time.Scheme, stops, parameters)).OfType<Diagnostic>();
    }

    /// <summary>Beside a source, the fields follow its noise, whose peaks are about three times its root mean square.</summary>
    private static Diagnostic? OfNoise(TimedLoad load, double? tolerance) =>
        load.Value.Table?.Smoothing?.Noise is { } noise && 3 * noise > tolerance
            ? new(
                load.Value.Origin,
                Invariant($"The steps average the noise of '{load.Key}', {100 * noise:0.##} % of it, and keep its integral. ")
                    + "Right beside it, results lack the swings that the noise causes, and no error counts them.",
                "If those matter, add smooth = false to the table.")
            : null;

    private static Diagnostic? Judge(TimedLoad load, TimeScheme scheme, double[] stops, double[] parameters)
    {
        double[] missed = new double[stops.Length - 1], overshoots = new double[missed.Length];
        double integral = 0, magnitude = 0, applied = 0, offLine = 0, range = 0;
        foreach (var place in load.Places)
        {
            LoadHistory history = load.HistoryAt(parameters, place, stops);
            range = Math.Max(range, history.Range);
            for (int step = 0; step < missed.Length; step++)
            {
                LoadInStep part = history.Within(scheme, stops[step], stops[step + 1]);
                (integral, magnitude, applied) = (integral + part.Integral, magnitude + part.Magnitude, applied + part.Applied);
                offLine += part.OffLine;
                missed[step] += Math.Abs(part.Applied - part.Integral);
                overshoots[step] = Math.Max(overshoots[step], part.Overshoot);
            }
        }
        if (load.IsRate && Math.Min(offLine, missed.Sum()) > AllowedShare * magnitude)
        {
            return new(
                load.Value.Origin,
                Invariant($"The steps miss or misplace {100 * missed.Sum() / magnitude:0.#} % of '{load.Key}', {Worst(missed)}. ")
                    + Invariant($"Its integral over time is {integral / load.Places.Length:G4}, ")
                    + Invariant($"and they apply {applied / load.Places.Length:G4}."),
                Fix);
        }
        return range > 0 && overshoots.Max() is var overshoot && overshoot > AllowedOvershoot * range
            ? new(
                load.Value.Origin,
                Invariant($"The steps miss a peak of '{load.Key}' by {overshoot:G4}, or {100 * overshoot / range:0.#} % ")
                    + $"of its range, {Worst(overshoots)}.",
                Fix)
            : null;

        string Worst(double[] byStep)
        {
            int step = Array.IndexOf(byStep, byStep.Max());
            return Invariant($"most of all between t = {stops[step]:G4} s and {stops[step + 1]:G4} s");
        }
    }
}
