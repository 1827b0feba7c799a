using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace RomPetsc.Input;

/// <summary>Turns TOML text into entries that know their lines, and whose keys match in any letter case.</summary>
internal sealed class TomlDocument
{
    public const int MostDepth = 32;
    private const int MostSyntaxErrors = 20;

    private readonly string path;
    private readonly string caseSensitiveTable;
    private readonly Findings findings;

    private TomlDocument(string path, string caseSensitiveTable, Findings findings) =>
        (this.path, this.caseSensitiveTable, this.findings) = (path, caseSensitiveTable, findings);

    /// <summary>The top table. Broken syntax throws; repeated keys go to the findings, and the first one counts.</summary>
    public static TomlEntry Parse(string text, string path, string caseSensitiveTable, Findings findings)
    {
        DocumentSyntax syntax = ParseSyntax(text, path);
        var document = new TomlDocument(path, caseSensitiveTable, findings);
        var top = new TomlEntry("", "", new Origin(path), new TomlTable(StringComparer.OrdinalIgnoreCase));
        foreach (KeyValueSyntax pair in syntax.KeyValues)
            document.Add(top, pair);
        foreach (TableSyntaxBase header in syntax.Tables)
        {
            if (document.Declare(top, header) is not { } table)
                continue;
            foreach (KeyValueSyntax pair in header.Items)
                document.Add(table, pair);
        }
        return top;
    }

    private static DocumentSyntax ParseStrictly(string text, string path)
    {
        try
        {
            return SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MostDepth }, path, validate: false);
        }
        catch (TomlException error)
        {
            string fix = $"Lists and tables may be nested up to {MostDepth} deep.";
            throw new InputException(new Diagnostic(
                new Origin(path, error.Line ?? 0), $"This is not valid TOML: {error.Message}", fix));
        }
    }

    private static DocumentSyntax ParseSyntax(string text, string path)
    {
        text = TomlSlips.MendPaths(text);
        DocumentSyntax syntax = ParseStrictly(text, path);
        if (syntax.HasErrors)
            syntax = ParseStrictly(text = TomlSlips.MendSyntax(text), path);
        if (!syntax.HasErrors)
            return syntax;

        string[] lines = text.Split('\n');
        List<Diagnostic> diagnostics = [];
        var errors = syntax.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error)
            .Select(message => (Line: Math.Clamp(message.Span.Start.Line, 0, lines.Length - 1), message.Message))
            .DistinctBy(error => error.Line);
        foreach (var (line, message) in errors.OrderBy(error => error.Line).Take(MostSyntaxErrors))
        {
            diagnostics.Add(TomlSlips.Explain(new Origin(path, line + 1), lines[line], message));

            // After an open quote, or in a mesh, every further line would be blamed.
            if (message.Contains("in a string", StringComparison.Ordinal) || lines[line].StartsWith('$'))
                break;
        }
        throw new InputException(diagnostics);
    }

    private static List<string> Parts(KeySyntax key)
    {
        List<string> parts = [Text(key.Key)];
        foreach (DottedKeyItemSyntax item in key.DotKeys)
            parts.Add(Text(item.Key));
        return parts;

        static string Text(BareKeyOrStringValueSyntax? part) =>
            (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";
    }

    private Origin OriginOf(SyntaxNode node) => new(path, node.Span.Start.Line + 1);

    private TomlEntry? Declare(TomlEntry top, TableSyntaxBase header)
    {
        Origin origin = OriginOf(header.Name!);
        List<string> parts = Parts(header.Name!);
        if (header is TableArraySyntax)
        {
            findings.Error(
                origin, "Headers in double brackets are not used here.", "Give each table a name, as in [materials.clay].");
            return null;
        }
        if (Descend(top, parts, origin) is not { Value: TomlTable table } entry)
            return null;
        if (table.DeclaredOn > 0)
        {
            ReportRepeat(entry.Key, table.DeclaredOn, origin);
            return null;
        }
        table.DeclaredOn = origin.Line;
        return entry;
    }

    /// <summary>The table at the end of a dotted key, made if it is new.</summary>
    private TomlEntry? Descend(TomlEntry entry, List<string> parts, Origin origin)
    {
        if (parts.Count > MostDepth)
        {
            findings.Error(origin, $"This key has more than {MostDepth} parts.", "Put a name that has dots in quotes.");
            return null;
        }
        foreach (string part in parts)
        {
            var entries = ((TomlTable)entry.Value!).Entries;
            if (!entries.TryGetValue(part, out TomlEntry? child))
                entries[part] = child = new TomlEntry(part, entry.KeyOf(part), origin, NewTable(entry.KeyOf(part)));
            if (child.Value is not TomlTable)
            {
                ReportRepeat(child.Key, child.Origin.Line, origin);
                return null;
            }
            entry = child;
        }
        return entry;
    }

    private void Add(TomlEntry table, KeyValueSyntax pair)
    {
        Origin origin = OriginOf(pair.Key!);
        List<string> parts = Parts(pair.Key!);
        string name = parts[^1];
        parts.RemoveAt(parts.Count - 1);
        if (Descend(table, parts, origin) is not { Value: TomlTable owner } parent)
            return;
        if (owner.Entries.TryGetValue(name, out TomlEntry? earlier))
            ReportRepeat(parent.KeyOf(name), earlier.Origin.Line, origin);
        else
            owner.Entries[name] = Convert(name, parent.KeyOf(name), origin, pair.Value);
    }

    private TomlEntry Convert(string name, string key, Origin origin, ValueSyntax? value)
    {
        var entry = new TomlEntry(name, key, origin, value switch
        {
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            StringValueSyntax text => text.Value ?? "",
            BooleanValueSyntax flag => flag.Value,
            DateTimeValueSyntax date => WrittenDate.ParseCertain(date.Token?.Text ?? ""),
            ArraySyntax list => ConvertItems(name, key, list),
            InlineTableSyntax => NewTable(key),
            _ => null,
        });
        if (value is InlineTableSyntax inline)
        {
            ((TomlTable)entry.Value!).DeclaredOn = origin.Line;
            foreach (InlineTableItemSyntax item in inline.Items)
                Add(entry, item.KeyValue!);
        }
        return entry;
    }

    private TomlEntry[] ConvertItems(string name, string key, ArraySyntax list)
    {
        List<TomlEntry> items = [];
        foreach (ArrayItemSyntax item in list.Items)
            items.Add(Convert(name, $"{key}[{items.Count + 1}]", OriginOf(item.Value!), item.Value));
        return [.. items];
    }

    private TomlTable NewTable(string key) =>
        new(key.Equals(caseSensitiveTable, StringComparison.OrdinalIgnoreCase)
            ? StringComparer.Ordinal
            : StringComparer.OrdinalIgnoreCase);

    private void ReportRepeat(string key, int firstLine, Origin origin) =>
        findings.Error(
            origin, $"'{key}' is given twice: here and on line {firstLine}.", "Keep one. Letter case does not tell keys apart.");
}
