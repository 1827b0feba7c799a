using System.Text;
using RomPetsc.Cli.Terminal;
using RomPetsc.Progress;

namespace RomPetsc.Tests.Cli;

public class TerminalTests
{
    private readonly StringBuilder shown = new();
    private readonly SteppedClock clock = new();

    [Fact]
    public void A_log_gets_few_plain_lines()
    {
        var display = new ProgressDisplay(new Screen(text => shown.Append(text), isTerminal: false), clock);

        using (IProgressTask outer = display.Begin("Training", 0))
        using (IProgressTask inner = display.Begin("Solving", 1200))
        {
            for (int step = 1; step <= 1200; step++)
            {
                clock.Milliseconds += 10;
                inner.Advance(step, "a\e[2J");
            }
        }

        Assert.Equal(
            """
            Training
            Training > Solving 500/1200, 7 s left, a\u001B[2J
            Training > Solving 1000/1200, 2 s left, a\u001B[2J
            Training in 12 s

            """,
            shown.ToString());
    }

    [Fact]
    public void A_terminal_gets_a_bar_that_makes_way_for_lines_and_is_erased()
    {
        var screen = new Screen(text => shown.Append(text), isTerminal: true);

        using (IProgressTask task = new ProgressDisplay(screen, clock).Begin("Solving", 4))
        {
            clock.Milliseconds += 500;
            task.Advance(1);
            shown.Clear();
            screen.WriteLine("note\a");
        }

        Assert.Equal("\r\e[Knote\\u0007\n\e[?7lSolving 1/4 [#####               ]\e[?7h\r\e[K", shown.ToString());
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Milliseconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => Milliseconds;
    }
}
