using RomPetsc.Cases;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Training;

/// <summary>Says what kept a training from its tolerance.</summary>
internal static class TrainingLimit
{
    public static string Explain(TrainingProblem problem, TrainedModel trained, IReadOnlyList<ArchivedRun> runs, Comparison[] comparisons)
    {
        TrainingSettings settings = problem.Settings;
        int worst = Enumerable.Range(0, runs.Count).Where(run => comparisons[run].InBasis).MaxBy(run => comparisons[run].Worst);
        if (comparisons[worst].Worst <= problem.Tolerance)
        {
            return Invariant($"The limit is the number of full solves, {runs.Count}: ")
                + (comparisons.All(each => each.Worst <= problem.Tolerance)
                    ? "too few were left to confirm the model with a safe margin at parameters outside its basis."
                    : "the model meets the tolerance at the parameters in its basis, but not between them.")
                + " Raise training.max_full_solves and add --resume, or narrow the parameters' ranges.";
        }
        if (double.IsInfinity(comparisons[worst].Worst))
            return "The limit is stability: the reduced equations do not converge at parameters in their own basis. Try shorter time steps, or training.linear_terms = \"sampled\".";

        int field = Array.IndexOf(comparisons[worst].Errors, comparisons[worst].Worst);
        double projection = trained.Basis.ProjectionErrors(runs[worst], problem.Case.Times)[field];
        string[] basisKeys = [.. new[] { settings.MaxModes is null ? null : "max_modes", settings.PodTolerance is null ? null : "pod_tolerance",
            settings.SnapshotSteps is null ? null : "snapshot_steps" }.OfType<string>().Select(key => "training." + key)];
        string found = Invariant($"{Field.Symbols[field]} is off by {comparisons[worst].Worst:0.0e0} at parameters in the basis, where the modes alone miss {projection:0.0e0}.");
        if (projection > 0.3 * comparisons[worst].Worst)
            return $"The limit is the basis: {found} " + (basisKeys.Length > 0 ? $"Relax {string.Join(" or ", basisKeys)}." : "Ask for a looser tolerance.");
        if (settings.QuadratureTolerance is not null || trained.Rule.Stop is not (NnlsStop.Tolerance or NnlsStop.Optimal))
            return $"The limit is the quadrature rule (NNLS stopped on: {trained.Rule.Stop}): {found} Lower training.quadrature_tolerance, or try training.quadrature = \"full\".";
        return $"The limit is the Galerkin projection: {found} "
            + (basisKeys.Length > 0 ? $"Relax {string.Join(" or ", basisKeys)}." : "If the full solves cut their steps, shorten the case's steps; otherwise ask for a looser tolerance.");
    }
}
