using Microsoft.Extensions.Logging;

namespace RomPetsc.Cli.Terminal;

/// <summary>
/// Logs plain lines, and keeps the warnings for the summary and the report.
/// The stock console logger would add dependency injection and a thread to every start.
/// </summary>
internal sealed class LineLogger(Screen screen, LogLevel least) : ILogger
{
    private readonly Lock gate = new();
    private readonly HashSet<string> seen = [];
    private readonly List<string> warnings = [];

    /// <summary>Those logged so far, in order. A repeated one is logged and kept once.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (gate)
                return [.. warnings];
        }
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least && logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;
        string text = formatter(state, exception) + (exception is null ? "" : " " + exception.Message);
        if (logLevel != LogLevel.Warning)
            screen.WriteLine((logLevel >= LogLevel.Error ? "error: " : "") + text);
        else if (Keep(text))
            screen.WriteLine("warning: " + text);
    }

    private bool Keep(string warning)
    {
        lock (gate)
        {
            if (!seen.Add(warning))
                return false;
            warnings.Add(warning);
            return true;
        }
    }
}
