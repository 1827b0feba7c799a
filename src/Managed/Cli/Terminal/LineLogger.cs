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

    public LogLevel Least { get; set; } = least;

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

    public bool IsEnabled(LogLevel logLevel) => logLevel >= Least && logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        // A warning is kept even unheard, since this process may yet turn out to be rank 0.
        if (!IsEnabled(logLevel) && logLevel != LogLevel.Warning)
            return;
        string text = formatter(state, exception) + (exception is null ? "" : " " + exception.Message);
        if (logLevel != LogLevel.Warning)
            screen.WriteLine((logLevel >= LogLevel.Error ? "error: " : "") + text);
        else if (Keep(text) && IsEnabled(logLevel))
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
