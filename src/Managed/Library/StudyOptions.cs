namespace RomPetsc;

/// <summary>The settings that <see cref="RomModel.Design"/> and <see cref="RomModel.Calibrate"/> share.</summary>
public abstract class StudyOptions
{
    private protected StudyOptions()
    {
    }

    /// <summary>Values by name, as with <c>--set</c>. These parameters do not vary.</summary>
    public IReadOnlyDictionary<string, double>? Fixed { get; init; }

    /// <summary>The seed of the random draws, from 0.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use. Null takes one for each core. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Where predictions are kept until the study ends. Null keeps none. No other run may use it meanwhile.</summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Goes on from what an interrupted study has left in the <see cref="CheckpointFolder"/>.</summary>
    public bool Resume { get; init; }
}
