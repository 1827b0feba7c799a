using RomPetsc.Cases;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;
using static System.FormattableString;

namespace RomPetsc.Training;

/// <summary>Says what kept a training from its tolerance.</summary>
internal static class TrainingLimit
{
    public static string Explain(
        TrainingProblem problem, TrainedModel trained, IReadOnlyList<ArchivedRun> runs, Comparison[] comparisons)
    {
        var (run, worst) = comparisons.Index().Where(each => each.Item.InBasis).MaxBy(each => each.Item.Worst);
        if (worst.Worst <= problem.Tolerance)
            return TooFewSolves(problem, comparisons);
        if (double.IsInfinity(worst.Worst))
        {
            return "The limit is stability: the reduced equations do not converge at parameters in their own basis. "
                + "Try shorter time steps, or training.linear_terms = \"sampled\".";
        }

        if (worst.WorstField <= problem.Tolerance)
        {
            int output = Array.IndexOf(worst.OutputErrors!, worst.Worst);
            string whose = OutputScales.QuantityAt(problem.Case, output) is null ? "the probes' " : "";
            return $"The limit is an output: {whose}{OutputScales.NameAt(problem.Case, output)} is off by "
                + Invariant($"{worst.Worst:0.0e0} of its change at parameters in the basis, ")
                + "though the fields are within the tolerance. "
                + (RelaxBasis(problem.Settings) ?? "If it hardly changes, leave it out; otherwise ask for a looser tolerance.");
        }

        int field = Array.IndexOf(worst.Errors, worst.WorstField);
        double projection = trained.Basis.ProjectionErrors(runs[run])[field];
        string found = Invariant($"{Field.Symbols[field]} is off by {worst.WorstField:0.0e0} at parameters in the basis, ")
            + Invariant($"where the modes alone miss {projection:0.0e0}.");
        string? relax = RelaxBasis(problem.Settings);
        if (projection > 0.3 * worst.WorstField)
            return $"The limit is the basis: {found} {relax ?? "Ask for a looser tolerance."}";
        if (problem.Settings.QuadratureTolerance is not null || trained.Stop is not (NnlsStop.Tolerance or NnlsStop.Optimal))
        {
            return $"The limit is the quadrature rule (NNLS stopped on: {trained.Stop}): {found} "
                + "Lower training.quadrature_tolerance, or try training.quadrature = \"full\".";
        }
        return $"The limit is the Galerkin projection: {found} "
            + (relax ?? "If the full solves cut their steps, shorten the case's steps; otherwise ask for a looser tolerance.");
    }

    private static string TooFewSolves(TrainingProblem problem, Comparison[] comparisons)
    {
        var (what, count, key) = problem.Space.Unsolved([.. comparisons.Select(each => each.Parameters)]) is []
            ? ("candidates", problem.Space.Candidates.Count, "candidates")
            : ("full solves", comparisons.Length, "max_full_solves");
        return Invariant($"The limit is the number of {what}, {count}: ")
            + (comparisons.All(each => each.Worst <= problem.Tolerance)
                ? "too few were left to confirm the model with a safe margin at parameters outside its basis."
                : "the model meets the tolerance at the parameters in its basis, but not between them.")
            + $" Raise training.{key} and add --resume, or narrow the parameters' ranges.";
    }

    /// <summary>Null if the case puts no limit on the basis.</summary>
    private static string? RelaxBasis(TrainingSettings settings)
    {
        (string Key, object? Value)[] limits =
        [
            ("max_modes", settings.MaxModes), ("pod_tolerance", settings.PodTolerance),
            ("snapshot_steps", settings.SnapshotSteps),
        ];
        string[] keys = [.. limits.Where(limit => limit.Value is not null).Select(limit => "training." + limit.Key)];
        return keys.Length > 0 ? $"Relax {string.Join(" or ", keys)}." : null;
    }
}
