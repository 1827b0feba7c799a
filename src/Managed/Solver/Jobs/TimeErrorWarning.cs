using Microsoft.Extensions.Logging;
using RomPetsc.Cases;

namespace RomPetsc.Jobs;

/// <summary>Tells the user when the steps, and not the mesh or the solver, limit a result.</summary>
internal static class TimeErrorWarning
{
    private const double Threshold = 0.01;

    public static void Log(ILogger log, CaseDefinition definition, double timeError)
    {
        if (double.IsNaN(timeError))
        {
            log.LogWarning(
                "The error of the time steps could not be estimated. Set [time] tolerance, or compare with more steps.");
        }
        else if (timeError > definition.Time.Tolerance)
        {
            log.LogWarning(
                "The time steps leave an error of about {Error:0.0e0} at some parameters, above time.tolerance. Lower that.",
                timeError);
        }
        else if (timeError > Threshold)
        {
            log.LogWarning(
                "The time steps leave an error of about {Percent:0.#} % of a field's change. {Fix}", 100 * timeError,
                definition.Time.Tolerance is null
                    ? "Set [time] tolerance = 1e-3, or take shorter steps."
                    : "Lower time.tolerance.");
        }
    }
}
