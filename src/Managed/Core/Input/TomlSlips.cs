using System.Text.RegularExpressions;

namespace RomPetsc.Input;

/// <summary>
/// What people type that TOML forbids. A slip with one possible meaning is mended in its line; others are explained.
/// </summary>
internal static partial class TomlSlips
{
    /// <summary>Comes before parsing, since "C:\new\table.csv" is valid TOML with the wrong meaning.</summary>
    public static string MendPaths(string text) =>
        text.Contains('\\') ? QuotedPath().Replace(text, path => Separator().Replace(path.Value, "/")) : text;

    /// <summary>For text that failed to parse: sound files are spared the start-up cost of regular expressions.</summary>
    public static string MendSyntax(string text)
    {
        if (text.Contains('\u00A0'))
            text = BeforeQuotes().Replace(text, start => start.Value.Replace('\u00A0', ' '));
        text = BareKey().Replace(text, line =>
            line.Groups["start"].Value + string.Join('.', line.Groups["key"].Value.Split('.').Select(QuoteIfNeeded)));
        return CapitalisedFlag().Replace(text, flag => flag.Value.ToLowerInvariant());
    }

    public static Diagnostic Explain(Origin origin, string line, string parserMessage)
    {
        string code = line.Split('#')[0];
        string fix = code switch
        {
            _ when code.StartsWith('$') => "If this is a mesh, give the case file that names it instead.",
            _ when code.Any("“”‘’„«»".Contains) => "Use straight quotes (\").",
            _ when code.AsSpan().ContainsAny("−–—") => "Use the keyboard's minus sign (-).",
            _ when code.AsSpan().ContainsAny("\u00A0\u202F\u200B") =>
                "The line has a no-break or invisible space: type it again.",
            _ when code.Contains('\\') => "Write / in place of \\, or put the text in single quotes.",
            _ when code.AsSpan().Count('"') % 2 == 1 => "Close the quotes.",
            _ when DecimalComma().IsMatch(code) =>
                "Write numbers with a decimal point and no other marks, and lists in [brackets].",
            _ when BareDecimalPoint().IsMatch(code) => "Put a digit on each side of a decimal point, as in 0.5 or 1.0e6.",
            _ when NumberWithUnit().IsMatch(code) => "Give the number alone, in SI units. Comments start with #.",
            _ when UnquotedText().IsMatch(code) => "Put names and formulas in quotes.",
            _ => "Lines are [table] or key = value; look for a missing quote, comma or bracket here or just above.",
        };
        return new Diagnostic(
            origin, $"'{TextFile.Excerpt(line.Trim())}' is not valid TOML: {TextFile.Excerpt(parserMessage).TrimEnd('.')}.", fix);
    }

    private static string QuoteIfNeeded(string part)
    {
        string name = part.Trim();
        return name.Contains(' ') || !System.Text.Ascii.IsValid(name) ? $"\"{name}\"" : part;
    }

    [GeneratedRegex("""\b[Ff][Ii][Ll][Ee]"?[ \t]*=[ \t]*"[^"\n]*""")]
    private static partial Regex QuotedPath();

    [GeneratedRegex(@"\\\\|\\(?!u[0-9A-Fa-f]{4})")]
    private static partial Regex Separator();

    [GeneratedRegex("""^[^"'\n]+""", RegexOptions.Multiline)]
    private static partial Regex BeforeQuotes();

    /// <summary>The key of a header, or one that starts a line.</summary>
    [GeneratedRegex(
        @"^(?<start>[ \t]*\[[ \t]*)(?<key>\p{L}[\w .-]*)(?=\])|^(?<start>[ \t]*)(?<key>\w[\w .-]*)(?==)",
        RegexOptions.Multiline)]
    private static partial Regex BareKey();

    [GeneratedRegex(@"=[ \t]*(True|TRUE|False|FALSE)\b")]
    private static partial Regex CapitalisedFlag();

    [GeneratedRegex(@"^[^\[{=]*=\s*[-+]?[\d.]+[, ]\d")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"[=\[,\s+-]\.\d|\d\.(?!\d)")]
    private static partial Regex BareDecimalPoint();

    [GeneratedRegex(@"=\s*[-+]?(?>[\d.]+([eE][-+]?\d+)?)\s*[\p{L}°%;]")]
    private static partial Regex NumberWithUnit();

    [GeneratedRegex(@"=[\s\[]*[\p{L}(]|\d\s*[*/^]")]
    private static partial Regex UnquotedText();
}
