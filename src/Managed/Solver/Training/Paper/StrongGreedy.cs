using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Paper;

/// <summary>Solves every candidate in full, and extends the basis with the one whose true error is largest.</summary>
internal static class StrongGreedy
{
    /// <summary>Collective. False if the tolerance was not reached.</summary>
    public static bool Train(
        TrainingProblem problem, IFullModel<ArchivedRun> full, GalerkinSurrogate surrogate, IReadOnlyList<ArchivedRun> inBasis)
    {
        List<ArchivedRun> outside = [.. full.SolveAccurately(problem.Space.Unsolved([.. inBasis.Select(run => run.Parameters)]))];
        while (true)
        {
            double ofOwn = surrogate.Fit();
            Comparison[] comparisons = surrogate.Compare(outside);
            if (comparisons.Select(each => each.Worst).Append(ofOwn).Max() <= problem.Budget.Check)
                return true;
            if (outside.Count == 0 || surrogate.Solves >= problem.Settings.MaxFullSolves)
                return false;
            int worst = comparisons.Index().MaxBy(each => each.Item.Worst).Index;
            surrogate.Extend([outside[worst]]);
            outside.RemoveAt(worst);
        }
    }
}
