using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;

namespace RomPetsc.Studies;

/// <summary>Chooses among the columns of probes.csv.</summary>
internal static class ColumnChoice
{
    /// <summary>What outputs that share a unit and a noise level are called: u, p, T or stress.</summary>
    public static string FieldOf(int output) => output switch
    {
        < PointOutputs.Pressure => "u",
        >= PointOutputs.TotalStress and < PointOutputs.Porosity => "stress",
        _ => PointOutputs.Names[output],
    };

    /// <summary>
    /// The names that stand for a column, the narrowest first: its own, its output's, its field's and its probe's.
    /// </summary>
    public static string[] NamesOf(ProbeColumn column) =>
        [column.Name, PointOutputs.Names[column.Output], FieldOf(column.Output), column.Name[..column.Name.LastIndexOf('.')]];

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
