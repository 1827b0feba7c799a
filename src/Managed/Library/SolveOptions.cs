namespace RomPetsc;

/// <summary>Settings of <see cref="PetscSession.Solve"/>.</summary>
public sealed class SolveOptions
{
    /// <summary>
    /// Where a long solve keeps a checkpoint until it ends. Null keeps none. No other run may use it meanwhile.
    /// </summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Goes on from the checkpoint in the <see cref="CheckpointFolder"/>, if there is one.</summary>
    public bool Resume { get; init; }
}
