namespace RomPetsc.Training;

/// <summary>The model that a <see cref="TrainingLoop"/> builds. An error is the largest at any of the solves.</summary>
/// <typeparam name="TSolve">The result of one full solve.</typeparam>
internal interface ISurrogate<TSolve>
{
    /// <summary>How many solves the basis is made from.</summary>
    int Solves { get; }

    /// <summary>Fresh parameters that lie far from all solved ones.</summary>
    IReadOnlyList<double[]> Unexplored(int count);

    /// <summary>Fresh parameters whose solves are likely to add most to the basis, as the last fitted model tells.</summary>
    IReadOnlyList<double[]> Next(int count);

    /// <summary>Fresh parameters at which that model is likely to be worst, however near they lie to solved ones.</summary>
    IReadOnlyList<double[]> Worst(int count);

    /// <summary>Adds solves to those that the basis is made from.</summary>
    void Extend(IReadOnlyList<TSolve> solves);

    /// <summary>The error of the best approximation of other solves in the basis, which needs no fitted model.</summary>
    double ProjectionError(IReadOnlyList<TSolve> solves);

    /// <summary>Fits a model, and gives its error at the solves in the basis.</summary>
    /// <param name="isDraft">Whether more solves can follow, so that a model that misses these need not be mended.</param>
    double Fit(bool isDraft = false);

    /// <summary>The error of the fitted model at solves outside the basis; zero if there are none.</summary>
    double Check(IReadOnlyList<TSolve> solves);

    /// <summary>
    /// After a failed check. If the basis holds the worst of those solves about as well as its own, more solves would not help.
    /// Later fits are then made closer, and this returns true.
    /// </summary>
    bool TryTighten();
}
