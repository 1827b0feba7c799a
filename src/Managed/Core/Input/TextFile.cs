using System.Text;

namespace RomPetsc.Input;

/// <summary>The one place where users' text files are opened and decoded. Lines always come out ending in LF.</summary>
internal static class TextFile
{
    public const int MostBytes = 64 << 20;

    /// <summary>The whole text of a file of at most <paramref name="mostBytes"/>.</summary>
    public static string Read(string path, int mostBytes = MostBytes)
    {
        using var reader = new DecodingReader(OpenBytes(path), path, mostBytes);
        return reader.ReadToEnd();
    }

    /// <summary>Streams a file of any size.</summary>
    public static TextReader Open(string path) => Open(OpenBytes(path), path);

    /// <summary>Streams text of any length. The reader owns the stream; the name is for messages.</summary>
    public static TextReader Open(Stream stream, string name = "standard input") =>
        new DecodingReader(stream, name, long.MaxValue);

    /// <summary>A user's text, made short and printable enough to stand in a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text)
    {
        const int Longest = 80;
        var excerpt = new StringBuilder();
        foreach (Rune letter in text[..Math.Min(text.Length, Longest)].EnumerateRunes())
            excerpt.Append(Rune.IsControl(letter) ? " " : letter.ToString());
        return text.Length > Longest ? excerpt + "..." : excerpt.ToString();
    }

    private static FileStream OpenBytes(string path)
    {
        var origin = new Origin(path);
        if (Directory.Exists(path))
            throw new InputException(new Diagnostic(origin, "This is a folder, not a file.", "Name a file inside it."));
        try
        {
            // A spreadsheet may still have the file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(new Diagnostic(origin, "There is no such file.", SuggestNeighbour(path)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(new Diagnostic(
                origin, $"The file cannot be opened: {error.Message}", "Check its name and permissions."));
        }
    }

    private static string SuggestNeighbour(string path)
    {
        const int MostCompared = 2000;
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        try
        {
            var names = Directory.EnumerateFiles(folder).Take(MostCompared).Select(file => Path.GetFileName(file));
            return Spelling.Nearest(Path.GetFileName(path), names) is { } nearest
                ? $"Did you mean '{nearest}'?"
                : "Check the path.";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return $"Check the path: the folder '{folder}' is missing or closed.";
        }
    }
}
