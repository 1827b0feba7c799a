using RomPetsc.Cases;

namespace RomPetsc.Reduced;

/// <summary>Tells impossible parameters from a failure of the reduced equations.</summary>
internal static class ExplainedRun
{
    /// <summary>The ranges were checked at some points only, so a run within them can still be impossible.</summary>
    /// <exception cref="InputException">The case cannot have these values.</exception>
    /// <exception cref="ConvergenceException">It can, but the run failed.</exception>
    public static ReducedRun Of(ReducedModel model, Predictor predictor, double[] parameters)
    {
        try
        {
            return predictor.Run(parameters);
        }
        catch (ConvergenceException)
        {
            CaseChecks.CheckAt(model.Case, parameters, model.Dimension);
            throw;
        }
    }
}
