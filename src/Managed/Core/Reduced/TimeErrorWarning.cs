using RomPetsc.Cases;
using static System.FormattableString;

namespace RomPetsc.Reduced;

/// <summary>Tells the user when the steps, and not the mesh or the solver, limit a result.</summary>
internal static class TimeErrorWarning
{
    private const double Threshold = 0.01;

    /// <summary>None or one, for the estimate of a full solve.</summary>
    public static IEnumerable<string> Of(CaseDefinition definition, int dimension, TimeError error)
    {
        string place = dimension == 3 ? $"{error.Place}" : Invariant($"({error.Place.X:G6}, {error.Place.Y:G6})");
        return Of(definition, error.Size, double.IsNaN(error.Time) ? "a field's change"
            : Invariant($"the change in {OutputScales.KindNames[error.Kind]}, at {place} and t = {error.Time:G4} s"));
    }

    /// <summary>Likewise for an error that is a fraction of what the text names.</summary>
    public static IEnumerable<string> Of(CaseDefinition definition, double error, string ofWhat)
    {
        if (double.IsNaN(error))
        {
            string ways = definition.Time.Tolerance is null ? "Set [time] tolerance, or compare" : "Compare";
            return [$"The error of the time steps could not be estimated. {ways} with more steps."];
        }
        if (error > definition.Time.Tolerance)
        {
            string remedy = definition.CanYield
                ? "If rock yields under a load that jumps, spread the jump over a short time. Otherwise lower the tolerance."
                : "Lower the tolerance.";
            return
                [Invariant($"The time steps leave an error of about {error:0.0e0} of {ofWhat}, above time.tolerance. {remedy}")];
        }
        string fix = definition.Time.Tolerance is null
            ? "Set [time] tolerance = 1e-3, or take shorter steps."
            : "Lower time.tolerance.";
        return error > Threshold
            ? [Invariant($"The time steps leave an error of about {100 * error:0.#} % of {ofWhat}. {fix}")]
            : [];
    }
}
