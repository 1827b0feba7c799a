namespace RomPetsc.Input;

/// <summary>A value in a TOML file, with its name and place.</summary>
/// <param name="Name">The last part of its key; for an item of a list, the list's.</param>
/// <param name="Key">Its dotted key, as messages give it.</param>
/// <param name="Origin">Where it starts.</param>
/// <param name="Value">
/// A double, a string, a bool, an array of entries, a <see cref="TomlTable"/>, a <see cref="WrittenDate"/>, or null for a time of
/// day.
/// </param>
internal sealed record TomlEntry(string Name, string Key, Origin Origin, object? Value)
{
    /// <summary>What was written, for a message that says what was expected instead.</summary>
    public string Description => Value switch
    {
        double number => FormattableString.Invariant($"{number:G12}"),
        string text => $"\"{TextFile.Excerpt(text)}\"",
        bool flag => flag ? "true" : "false",
        TomlEntry[] items => items.Length == 0 ? "an empty list" : $"a list of {items.Length}",
        TomlTable => "a table",
        _ => "a date or a time of day",
    };

    public string KeyOf(string child) => Key.Length == 0 ? TextFile.Excerpt(child) : $"{Key}.{TextFile.Excerpt(child)}";
}

/// <summary>The entries of a table, in the file's order.</summary>
internal sealed class TomlTable(StringComparer comparer)
{
    public OrderedDictionary<string, TomlEntry> Entries { get; } = new(comparer);

    /// <summary>The line of its own header or braces; zero while it is only implied by longer keys.</summary>
    public int DeclaredOn { get; set; }
}
