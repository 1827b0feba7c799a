using RomPetsc.Cases;

namespace RomPetsc.Storage;

/// <summary>A case inside a file: its text and that of its tables.</summary>
internal static class StoredCase
{
    public static void AddTo(StoreWriter store, CaseSource source)
    {
        store.Add("case/name", Path.GetFileName(source.Path));
        store.Add("case/text", source.Text);
        if (source.TimeTolerance is { } tolerance)
            store.Add("case/time_tolerance", [tolerance]);
        if (source.InitialInterpolation is { Fields: [_, ..] } interpolation)
            store.Add("case/initial_interpolation", (int[])[interpolation.NodesPerCell, .. interpolation.Fields]);
        foreach (var (index, (name, text)) in source.Tables.OrderBy(table => table.Key, StringComparer.Ordinal).Index())
        {
            store.Add($"case/tables/{index}/name", name);
            store.Add($"case/tables/{index}/text", text);
        }
        foreach (var (index, (material, site)) in source.TypicalSites.OrderBy(each => each.Key, StringComparer.Ordinal).Index())
        {
            store.Add($"case/sites/{index}/material", material);
            store.Add($"case/sites/{index}/values", site);
        }
    }

    public static CaseDefinition Read(StoreReader store, bool smoothsTables = true) => CaseReader.Read(new CaseSource(
        store.Text("case/name"),
        store.Text("case/text"),
        store.Numbered("case/tables").ToDictionary(table => store.Text($"{table}/name"), table => store.Text($"{table}/text")))
    {
        TimeTolerance = store.Has("case/time_tolerance") ? store.Doubles("case/time_tolerance")[0] : null,
        SmoothsTables = smoothsTables,
        InitialInterpolation = store.Has("case/initial_interpolation") && store.Integers("case/initial_interpolation") is var kept
            ? new() { IsDecided = true, NodesPerCell = kept[0], Fields = kept[1..] }
            : new() { IsDecided = true },
        TypicalSites =
            store.Numbered("case/sites").ToDictionary(at => store.Text($"{at}/material"), at => store.Doubles($"{at}/values")),
    });
}
