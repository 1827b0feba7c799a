namespace RomPetsc;

/// <summary>
/// Settings of <see cref="PetscSession.Train"/>. The finer ones are in the case file's <c>[training]</c> table.
/// </summary>
public sealed class TrainOptions
{
    /// <summary>The bound on the relative error of u, p, T and every output, between 0 and 1. Null takes the case's.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The seed of the random draws, from 0. Null takes the case's.</summary>
    public int? Seed { get; init; }

    /// <summary>
    /// Also solves once with every edge cut in two, so that predictions know their <see cref="QuantityPeak.MeshError"/>.
    /// </summary>
    public bool MeshError { get; init; }

    /// <summary>Where finished full solves are kept. Null keeps none. No other run may use it meanwhile.</summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>
    /// Reuses the solves in the <see cref="CheckpointFolder"/>, after an interruption or for another tolerance.
    /// </summary>
    public bool Resume { get; init; }
}
