namespace RomPetsc.Training;

/// <summary>POD-Greedy on rough solves, confirmed by accurate ones. docs/method/training.md states it in words.</summary>
internal static class TrainingLoop
{
    /// <summary>How many accurate solves must confirm a model. One alone could pass by chance.</summary>
    public const int Confirmations = 2;

    // A batch has one solve for so many in the basis, so that a large basis is neither fitted nor tested too often.
    private const int SolvesForEachNew = 4;

    // Fewer checks pass too often by chance. They are made where the model is worst, so more tell little more.
    private const int SmallestBatch = 4, LargestBatch = 6;

    // The error at fresh parameters falls with about this power of the number of solves.
    private const double Order = 1.5;

    // A fit's cost grows with its solves, so each has this many times more than the last. One model chooses no more than the
    // second factor, since its errors then say little of the next model's.
    private const double LeastGrowth = 1.2, MostGrowth = 3.5;

    /// <summary>Solves, fits and checks until a model is confirmed. False if none was.</summary>
    /// <param name="full">Makes the solves.</param>
    /// <param name="surrogate">Has at least one solve in its basis.</param>
    /// <param name="budget">Says what is accurate enough.</param>
    /// <param name="firstBatch">How many solves are spread over the ranges before there is a model to choose them.</param>
    public static bool Train<TSolve>(IFullModel<TSolve> full, ISurrogate<TSolve> surrogate, ErrorBudget budget, int firstBatch)
    {
        surrogate.Extend(full.SolveRoughly(surrogate.Unexplored(Affordable(firstBatch))));
        for (bool isDraft = Affordable(1) > 0, wasStuck = false; ; isDraft = false)
        {
            bool reproduces = surrogate.Fit(isDraft) <= budget.Tolerance, isStuck = !reproduces && !isDraft;
            IReadOnlyList<TSolve> checks = NextBatch();
            double excess = surrogate.Check(checks) / budget.Check;
            if (reproduces && excess <= 1)
            {
                IReadOnlyList<TSolve> accurate = full.SolveAccurately(surrogate.Worst(Math.Min(Confirmations, full.SolvesLeft)));
                double ofAccurate = surrogate.Check(accurate) / budget.Check;
                if (ofAccurate <= 1 && accurate.Count == Confirmations)
                    return true;

                // Far larger errors on accurate solves show that the rough ones miss something.
                if (ofAccurate > 2 * excess)
                    full.Refine();
                (checks, excess) = ([.. checks, .. accurate], ofAccurate);
            }

            // A model that misses its own solves gets one more fit, since a rule that is fitted to more of them may mend it.
            if (checks.Count == 0 || full.SolvesLeft == 0 || (isStuck && wasStuck))
                return false;

            // A draft's errors may come from its fit, so its basis tells how many more solves are needed.
            surrogate.Extend(
                isDraft ? Grow(checks, surrogate.ProjectionError(checks) / budget.Projection)
                : isStuck || surrogate.TryTighten() ? checks
                : Grow(checks, excess));
            wasStuck = isStuck;
        }

        // A fit costs as much as many solves, so there is none before it has a chance, and no model does better than its basis.
        // This gives the last batch, which is not yet in it.
        IReadOnlyList<TSolve> Grow(IReadOnlyList<TSolve> batch, double excess)
        {
            double least = surrogate.Solves * Math.Clamp(Math.Pow(excess, 1 / Order), LeastGrowth, MostGrowth);
            while (batch.Count > 0
                && (surrogate.Solves + batch.Count < least || surrogate.ProjectionError(batch) > budget.Projection))
            {
                surrogate.Extend(batch);
                batch = NextBatch();
            }
            return batch;
        }

        IReadOnlyList<TSolve> NextBatch() => full.SolveRoughly(surrogate.Next(Affordable(BatchSize(surrogate.Solves))));

        // The last solves are kept for the confirmations.
        int Affordable(int count) => Math.Clamp(full.SolvesLeft - Confirmations, 0, count);
    }

    /// <summary>It is even, since small meshes are solved side by side, one on each rank.</summary>
    private static int BatchSize(int inBasis) =>
        Math.Clamp((inBasis / SolvesForEachNew + 1) / 2 * 2, SmallestBatch, LargestBatch);
}
