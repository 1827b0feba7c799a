namespace RomPetsc.Tests.Parallel;

/// <summary>Ranks wait for each other thousands of times, and each wait is long while other tests hold the cores.</summary>
[CollectionDefinition(nameof(RunsAlone), DisableParallelization = true)]
public sealed class RunsAlone;
