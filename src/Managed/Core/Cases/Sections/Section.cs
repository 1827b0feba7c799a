using RomPetsc.Input;

namespace RomPetsc.Cases.Sections;

/// <summary>
/// One table of the case file. It remembers which keys were asked for, and <see cref="Finish"/> reports the rest.
/// </summary>
internal sealed class Section
{
    private readonly TomlEntry entry;
    private readonly TomlTable? table;
    private readonly Findings findings;
    private readonly List<string> known = [];
    private readonly List<(string Key, string Help)> missing = [];

    /// <summary>Null stands for a table that is absent, of which nothing more is said.</summary>
    public Section(TomlEntry? entry, Findings findings)
    {
        this.entry = entry ?? new TomlEntry("", "", default, null);
        this.findings = findings;
        table = entry?.Value as TomlTable;
        if (entry is not null && table is null)
        {
            findings.Error(
                entry.Origin, $"{entry.Key} must be a table, not {entry.Description}.", $"Put its keys under [{entry.Key}].");
        }
    }

    public string Key => entry.Key;

    public Origin Origin => entry.Origin;

    public bool Exists => table is not null;

    public TomlEntry? Optional(string key)
    {
        if (!known.Contains(key))
            known.Add(key);
        return table?.Entries.GetValueOrDefault(key);
    }

    /// <summary>The entry, or null after noting that it is missing, unless excused. The help says what to add.</summary>
    public TomlEntry? Required(string key, string help, bool unless = false)
    {
        TomlEntry? found = Optional(key);
        if (found is null && Exists && !unless)
            missing.Add((key, help));
        return found;
    }

    /// <summary>The entries of a table whose keys are the user's own names.</summary>
    public List<TomlEntry> Named(int most)
    {
        List<TomlEntry> named = [];
        if (table is null)
            return named;
        foreach (TomlEntry child in table.Entries.Values)
        {
            if (named.Count == most)
            {
                findings.Error(child.Origin, $"[{Key}] has {table.Entries.Count} entries.", $"The limit is {most}.");
                break;
            }
            if (string.IsNullOrWhiteSpace(child.Name) || child.Name.Any(char.IsControl))
            {
                findings.Error(
                    child.Origin, $"A name in [{Key}] is empty or has a control character.", "Give it a printable name.");
            }
            else
                named.Add(child);
        }
        return named;
    }

    /// <summary>
    /// Reports unknown and missing keys; a misspelt one only once. The hint may know better than the nearest name.
    /// </summary>
    public void Finish(Func<string, string?>? hint = null)
    {
        if (table is null)
            return;
        string place = Key.Length == 0 ? "the case file" : $"[{Key}]";
        foreach (TomlEntry child in table.Entries.Values)
        {
            if (known.Contains(child.Name, StringComparer.OrdinalIgnoreCase))
                continue;
            string? fix = hint?.Invoke(child.Name) ?? Misplaced(child.Name);
            string? meant = fix is null ? Meant(child.Name) : null;
            missing.RemoveAll(absent => absent.Key == meant);
            fix ??= meant is null ? Spelling.Suggest(child.Name, known, mostListed: known.Count) : $"Did you mean '{meant}'?";
            findings.Error(child.Origin, $"'{TextFile.Excerpt(child.Name)}' is not a key of {place}.", fix);
        }
        foreach (var (key, help) in missing)
            findings.Error(Origin, $"'{key}' is missing from {place}.", $"Add it: {help}.");
    }

    /// <summary>TOML puts a key that follows a header into that header's table, which surprises people.</summary>
    public static string? Misplaced(string name) =>
        name.Equals("gravity", StringComparison.OrdinalIgnoreCase)
            ? "Move gravity to the top of the file, above every [table]."
            : null;

    private string? Meant(string written) =>
        Spelling.Nearest(written, known)
        ?? known.Find(key => written.Length > 3 && !table!.Entries.ContainsKey(key)
            && key.Contains(written, StringComparison.OrdinalIgnoreCase));
}
