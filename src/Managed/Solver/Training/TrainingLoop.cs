namespace RomPetsc.Training;

/// <summary>POD-Greedy on rough solves, confirmed by accurate ones. docs/method/training.md states it in words.</summary>
internal static class TrainingLoop
{
    /// <summary>How many accurate solves must confirm a model. One alone could pass by chance.</summary>
    public const int Confirmations = 2;

    // A batch has one solve for so many in the basis, so that a large basis is neither fitted nor tested too often.
    private const int SolvesForEachNew = 4;

    // A batch is made where the model is worst, so more than this many solves tell little more.
    private const int LargestBatch = 6;

    // One model chooses at most so many solves for each in its basis, since its errors then say little of the next model's.
    private const double MostGrowth = 2.5;

    /// <summary>Solves, fits and checks until a model is confirmed. False if none was.</summary>
    /// <param name="full">Makes the solves.</param>
    /// <param name="surrogate">Has at least one solve in its basis.</param>
    /// <param name="budget">Says what is accurate enough.</param>
    /// <param name="firstBatch">How many solves are spread over the ranges before there is a model to choose them.</param>
    public static bool Train<TSolve>(IFullModel<TSolve> full, ISurrogate<TSolve> surrogate, ErrorBudget budget, int firstBatch)
    {
        surrogate.Extend(full.SolveRoughly(surrogate.Unexplored(Affordable(firstBatch))));
        for (bool isFirstLook = Affordable(1) > 0, wasStuck = false; ; isFirstLook = false)
        {
            bool reproduces = surrogate.Fit(isFirstLook) <= budget.Tolerance, isStuck = !reproduces && !isFirstLook;
            IReadOnlyList<TSolve> checks = NextBatch();
            double error = surrogate.Check(checks);
            if (reproduces && error <= budget.Check)
            {
                IReadOnlyList<TSolve> accurate = full.SolveAccurately(surrogate.Worst(Math.Min(Confirmations, full.SolvesLeft)));
                if ((error = surrogate.Check(accurate)) <= budget.Check && accurate.Count == Confirmations)
                    return true;

                // The model holds on rough solves and not on accurate ones, so the rough ones miss something.
                full.Refine();
                checks = [.. checks, .. accurate];
            }

            // A model that misses its own solves gets one more fit, since a rule that is fitted to more of them may mend it.
            if (checks.Count == 0 || full.SolvesLeft == 0 || (isStuck && wasStuck))
                return false;

            // A model that misses its own solves does not tell how many more are needed.
            surrogate.Extend(isStuck ? checks : Grow(checks, reproduces ? error / budget.Check : 1));
            wasStuck = isStuck;
        }

        // A fit costs as much as many solves, so there is none before it has a chance. Errors fall at best with the square of the
        // number of solves, and no model does better than its basis. This gives the last batch, which is not yet in it.
        IReadOnlyList<TSolve> Grow(IReadOnlyList<TSolve> batch, double excess)
        {
            double least = surrogate.Solves * Math.Min(Math.Sqrt(excess), MostGrowth);
            while (batch.Count > 0
                && (surrogate.Solves + batch.Count < least || surrogate.ProjectionError(batch) > budget.Projection))
            {
                surrogate.Extend(batch);
                batch = NextBatch();
            }
            return batch;
        }

        IReadOnlyList<TSolve> NextBatch() => full.SolveRoughly(surrogate.Worst(Affordable(BatchSize(surrogate.Solves))));

        // The last solves are kept for the confirmations.
        int Affordable(int count) => Math.Clamp(full.SolvesLeft - Confirmations, 0, count);
    }

    /// <summary>It is even, since small meshes are solved side by side, one on each rank.</summary>
    private static int BatchSize(int inBasis) => Math.Clamp((inBasis / SolvesForEachNew + 1) / 2 * 2, 2, LargestBatch);
}
