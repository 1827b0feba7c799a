namespace RomPetsc.Cli.Terminal;

/// <summary>Standard error: lines that stay, and on a terminal one status line below them that is drawn over.</summary>
internal sealed class Screen(Action<string> write, bool isTerminal)
{
    private const string Erase = "\r\e[K";

    // A status line that wrapped could not be erased.
    private const string WrapOff = "\e[?7l", WrapOn = "\e[?7h";

    private readonly Lock gate = new();
    private string status = "";

    public bool IsTerminal => isTerminal;

    public void WriteLine(string text)
    {
        lock (gate)
            write((status.Length > 0 ? Erase : "") + PlainText.Lines(text) + "\n" + status);
    }

    /// <summary>For a terminal only. Empty text takes the line away.</summary>
    public void ShowStatus(string text)
    {
        lock (gate)
        {
            if (text.Length == 0 && status.Length == 0)
                return;
            status = text.Length > 0 ? WrapOff + PlainText.OneLine(text) + WrapOn : "";
            write(Erase + status);
        }
    }
}
