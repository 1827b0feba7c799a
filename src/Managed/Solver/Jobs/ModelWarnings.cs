using Microsoft.Extensions.Logging;
using RomPetsc.Discretisation;
using RomPetsc.FullOrder;
using static System.FormattableString;

namespace RomPetsc.Jobs;

/// <summary>Why full solves that converged may still be wrong: missed loads, laws out of their range, and balances.</summary>
internal static class ModelWarnings
{
    // Of GMRES, for each of Newton. Multigrid takes about 4 on cells of even shape.
    private const int MostLinearIterations = 30;

    /// <summary>What is known before the first step.</summary>
    public static IEnumerable<string> BeforeRun(Subdomain part, double[] parameters) =>
        MissedLoads.Find(part.Case, part.TimedLoads, parameters).Select(warning => warning.ToString());

    /// <summary>Collective. Of the run that has just ended.</summary>
    public static List<string> AfterRun(FullOrderModel model)
    {
        List<string> warnings = [.. model.Checks.Warnings()];
        var (water, energy) = model.Balances.Totals();
        if (!water.IsSound || !energy.IsSound)
        {
            warnings.Add(Invariant($"The balances are off by {water.Error:0.0e0} for water and {energy.Error:0.0e0} for energy. ")
                + "Check the result with shorter steps.");
        }
        return warnings;
    }

    /// <summary>Null unless it has been slow so far. Stretched cells can make it so, above all on a large mesh.</summary>
    public static string? OfMultigrid(FullOrderModel model) =>
        model.LinearSolver == "multigrid" && model.Work.Linear > MostLinearIterations * model.Work.Newton
            ? $"Multigrid takes {model.Work.Linear / model.Work.Newton} iterations for each of Newton's, where about 4 are "
                + "usual. Long, thin cells do that. If the memory allows, '-- -rompetsc_solver direct' may be many times faster."
            : null;

    /// <summary>Of the case at its own values, and of all the runs that a training has made with the model.</summary>
    public static IEnumerable<string> OfTraining(FullOrderModel model) =>
        BeforeRun(model.Mesh.Part, model.Mesh.Case.OwnValues)
            .Concat(model.Checks.WarningsOfAllRuns());

    public static void Log(ILogger log, IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            log.LogWarning("{Warning}", warning);
    }
}
