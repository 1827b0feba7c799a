namespace RomPetsc;

/// <summary>Settings of <see cref="PetscSession.Solve"/>.</summary>
public sealed class SolveOptions
{
    internal const int DefaultFrames = 10;

    /// <summary>
    /// Where a long solve keeps a checkpoint until it ends. Null keeps none. No other run may use it meanwhile.
    /// </summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Goes on from the checkpoint in the <see cref="CheckpointFolder"/>, if there is one.</summary>
    public bool Resume { get; init; }

    /// <summary>Where fields.pvd and its frames go, in place of any earlier results there. Null writes no fields.</summary>
    public string? FieldFolder { get; init; }

    /// <summary>At how many times whole fields are written to the <see cref="FieldFolder"/>.</summary>
    public int FieldFrames { get; init; } = DefaultFrames;

    /// <summary>Between checkpoints. Null suits it to the time that one takes to write.</summary>
    internal double? CheckpointSeconds { get; init; }
}
