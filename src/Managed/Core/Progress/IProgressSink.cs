namespace RomPetsc.Progress;

/// <summary>Where long work says how far it has come. Tasks may nest.</summary>
internal interface IProgressSink
{
    /// <summary>Starts a task of so many units; a total of zero means that it is not known.</summary>
    IProgressTask Begin(string title, long total);
}

/// <summary>A piece of work under way, which ends when it is disposed.</summary>
internal interface IProgressTask : IDisposable
{
    /// <summary>Says how many units are done in all. Cheap, and safe to call from any thread.</summary>
    void Advance(long done, string? note = null);
}

/// <summary>Shows nothing.</summary>
internal sealed class NoProgress : IProgressSink, IProgressTask
{
    public static NoProgress Instance { get; } = new();

    public IProgressTask Begin(string title, long total) => this;

    public void Advance(long done, string? note = null) { }

    public void Dispose() { }
}
