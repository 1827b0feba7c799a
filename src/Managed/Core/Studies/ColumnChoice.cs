using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;

namespace RomPetsc.Studies;

/// <summary>Chooses among the columns of probes.csv.</summary>
internal static class ColumnChoice
{
    /// <summary>What readings that share a unit and a noise level are called: u, p, T or stress.</summary>
    public static string FieldOf(int reading) => reading switch
    {
        < Readings.Pressure => "u",
        >= Readings.TotalStress and < Readings.Porosity => "stress",
        _ => Readings.Names[reading],
    };

    /// <summary>
    /// The names that stand for a column, the narrowest first: its own, its reading's, its field's and its probe's.
    /// </summary>
    public static string[] NamesOf(ProbeColumn column) =>
        [column.Name, Readings.Names[column.Reading], FieldOf(column.Reading), column.Name[..column.Name.LastIndexOf('.')]];

    /// <summary>The columns that the comma-separated lists name, in the table's order; all of them if there is no list.</summary>
    public static IReadOnlyList<ProbeColumn> Select(IReadOnlyList<ProbeColumn> columns, IReadOnlyList<string>? lists)
    {
        if (lists is null or [])
            return columns;
        string[] known = [.. columns.SelectMany(NamesOf).Distinct().OrderBy(name => name.Length)];
        var findings = new Findings();
        HashSet<string> chosen = [];
        foreach (string name in lists.SelectMany(
            list => known.Contains(list) ? [list] : list.Split(',', StringSplitOptions.TrimEntries)))
        {
            if (Spelling.IndexOf(name, known) is >= 0 and int index)
                chosen.Add(known[index]);
            else if (name is not ("time" or "sample"))
                findings.Error(
                    new Origin("--columns"), $"No column, field or probe is named '{name}'.", Spelling.Suggest(name, known));
        }
        findings.ThrowIfErrors();
        return [.. columns.Where(column => NamesOf(column).Any(chosen.Contains))];
    }
}
