using RomPetsc.Progress;

namespace RomPetsc.Cli.Terminal;

/// <summary>
/// Shows the tasks under way, outermost first. A terminal gets a bar. A log gets a line as an outermost task starts and
/// ends, and lines between that grow rarer as the run goes on.
/// </summary>
internal sealed class ProgressDisplay(Screen screen, TimeProvider clock) : IProgressSink
{
    private const int BarWidth = 20;

    // In seconds.
    private const double Redraw = 0.1, LeastBetweenLines = 5, MostBetweenLines = 300;

    private readonly Lock gate = new();
    private readonly List<Work> tasks = [];
    private readonly long created = clock.GetTimestamp();
    private double due;

    private double Now => clock.GetElapsedTime(created).TotalSeconds;

    public IProgressTask Begin(string title, long total)
    {
        lock (gate)
        {
            var task = new Work(this, title, total, Now);
            tasks.Add(task);
            if (tasks.Count == 1 || Now >= due)
                Show();
            return task;
        }
    }

    private void Advance(Work task, long done, string? note)
    {
        lock (gate)
        {
            // Threads may report out of order.
            (task.Done, task.Note) = (Math.Max(task.Done, done), note ?? task.Note);
            if (Now >= due && tasks.Count > 0)
                Show();
        }
    }

    private void End(Work task)
    {
        lock (gate)
        {
            if (!tasks.Remove(task) || tasks.Count > 0)
                return;
            if (screen.IsTerminal)
                screen.ShowStatus("");
            else
                screen.WriteLine(PlainText.OneLine($"{task} in {PlainText.Duration(Now - task.Started)}"));
        }
    }

    private void Show()
    {
        double now = Now;
        due = now + (screen.IsTerminal ? Redraw : Math.Clamp(now / 10, LeastBetweenLines, MostBetweenLines));
        Work inner = tasks[^1];
        string text = string.Join(" > ", tasks);
        double share = inner.Total > 0 ? Math.Min(1, (double)inner.Done / inner.Total) : 0;
        if (screen.IsTerminal && inner.Total > 0)
            text += $" [{new string('#', (int)(share * BarWidth)),-BarWidth}]";
        if (share is > 0 and < 1 && now - inner.Started >= 1)
            text += $", {PlainText.Duration(Math.Ceiling((now - inner.Started) * (1 - share) / share))} left";
        if (tasks.FindLast(task => task.Note is not null) is { } noted)
            text += $", {noted.Note}";
        if (screen.IsTerminal)
            screen.ShowStatus(text);
        else
            screen.WriteLine(PlainText.OneLine(text));
    }

    private sealed class Work(ProgressDisplay display, string title, long total, double started) : IProgressTask
    {
        public long Total => total;

        public double Started => started;

        public long Done { get; set; }

        public string? Note { get; set; }

        public void Advance(long done, string? note = null) => display.Advance(this, done, note);

        public void Dispose() => display.End(this);

        public override string ToString() => total > 0 ? $"{title} {Done}/{total}" : Done > 0 ? $"{title} {Done}" : title;
    }
}
