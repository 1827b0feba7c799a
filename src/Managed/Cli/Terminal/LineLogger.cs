using Microsoft.Extensions.Logging;

namespace RomPetsc.Cli.Terminal;

/// <summary>Logs plain lines. The stock console logger would add dependency injection and a thread to every start.</summary>
internal sealed class LineLogger(Screen screen, LogLevel least) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least && logLevel != LogLevel.None;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;
        string label = logLevel >= LogLevel.Error ? "error: " : logLevel == LogLevel.Warning ? "warning: " : "";
        screen.WriteLine(label + formatter(state, exception) + (exception is null ? "" : " " + exception.Message));
    }
}
