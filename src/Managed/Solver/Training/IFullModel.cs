namespace RomPetsc.Training;

/// <summary>The model that a <see cref="TrainingLoop"/> learns from.</summary>
/// <typeparam name="TSolve">The result of one solve.</typeparam>
internal interface IFullModel<TSolve>
{
    /// <summary>How many more solves may be made.</summary>
    int SolvesLeft { get; }

    /// <summary>Cheap solves, whose states span those of accurate ones although they may be far off in time.</summary>
    IReadOnlyList<TSolve> SolveRoughly(IReadOnlyList<double[]> parameters);

    /// <summary>The solves that the reduced model is to stand for.</summary>
    IReadOnlyList<TSolve> SolveAccurately(IReadOnlyList<double[]> parameters);

    /// <summary>Brings later rough solves closer to accurate ones.</summary>
    void Refine();
}
