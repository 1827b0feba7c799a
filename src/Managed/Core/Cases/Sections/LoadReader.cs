using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads a load: a formula of the parameters, position and time, or a table against time.</summary>
/// <param name="reader">For the values inside it.</param>
/// <param name="end">The end of the run, in s.</param>
/// <param name="timing">Has the tolerance on time, and the date of t = 0.</param>
/// <param name="source">The case, from whose file the paths of tables start.</param>
/// <param name="tableText">Gives the text of a CSV file, by the name that the case gives it.</param>
internal sealed class LoadReader(
    ValueReader reader, double end, TimeSettings timing, CaseSource source, Func<string, string> tableText)
{
    private const Dependence Allowed = Dependence.Parameters | Dependence.Position | Dependence.Time;

    /// <summary>Null only for an absent entry. A table that stops before both this time and the run gets a warning.</summary>
    public Formula? Read(TomlEntry? entry, double neededUntil = double.PositiveInfinity, bool isRate = false)
    {
        if (entry?.Value is not TomlEntry[])
            return entry is null ? null
                : entry.Value is TomlTable ? ReadTable(entry, neededUntil, isRate) : ReadFormula(entry);
        reader.Refuse(entry, "a number, a formula or a table", "For a history, write { table = [[time, value], ...] }.");
        return Formula.Unreadable;
    }

    /// <summary>Chosen steps end on the jumps of a formula. Given steps read it as it is written.</summary>
    private Formula ReadFormula(TomlEntry entry)
    {
        Formula formula = reader.ReadFormula(entry, Allowed);
        return timing.Tolerance is not null && formula is Expression { Jumps: true } ? new LeftContinuousLoad(formula) : formula;
    }

    private Formula ReadTable(TomlEntry entry, double neededUntil, bool isRate)
    {
        Section section = reader.Open(entry);
        TomlEntry? file = section.Optional("file"), column = section.Optional("column"), times = section.Optional("times");
        TomlEntry? values = section.Required("values", "one for each time", unless: times is null);
        TomlEntry? pairs = section.Required(
            "table", "[[time, value], ...]; or else file = \"name.csv\"", unless: (file ?? times ?? values) is not null);
        if (values is not null)
            section.Required("times", "one for each value, in s");
        TomlEntry? scaleKey = section.Optional("scale");
        Formula scale = scaleKey is null ? Formula.Constant(1) : ReadFormula(scaleKey);
        bool stepwise = reader.Choice(section.Optional("interpolation"), "linear", "step") == 1;
        bool smooths = reader.Flag(section.Optional("smooth")) ?? true;
        TomlEntry? convert = section.Optional("convert");
        section.Finish();
        reader.RefuseBoth(pairs, file, "Give the rows in one way.");
        reader.RefuseBoth(pairs ?? file, times ?? values, "Give the rows in one way.");
        reader.RefuseBoth(pairs ?? times, column, "A column is chosen only from a file.");
        reader.RefuseBoth(pairs ?? times, convert, "Only a file has units to convert.");

        var rows = pairs is not null ? ReadPairs(pairs)
            : file is not null ? ReadFile(file, column, scaled: scaleKey is not null, reader.Flag(convert) ?? false)
            : ReadLists(times, values);
        if (rows is not var (at, loads) || scale == Formula.Unreadable || loads.Contains(Formula.Unreadable))
            return Formula.Unreadable;
        if (at[^1].Evaluate(reader.OwnValues) is var last && last < Math.Min(end, neededUntil) * (1 - 1e-9))
        {
            reader.Findings.Warn(
                entry.Origin,
                $"The table of {entry.Key} stops at {Wording.Of(last, "s")}, before the run ends at {Wording.Of(end, "s")}.",
                "Its last value is held. Check that its times are in seconds, or add a row.");
        }
        string text = file is null ? $"table of {at.Length} rows" : $"table in {file.Value}";
        var table =
            new TabulatedLoad(scaleKey is null ? text : $"{text} × ({scale.Text})", at, loads, scale, stepwise, entry.Origin);
        if (timing.Tolerance is { } tolerance && end > 0 && smooths && source.SmoothsTables)
            table.Smooth(end, tolerance, isRate);
        return table;
    }

    private (Formula[] Times, Formula[] Values)? ReadFile(TomlEntry file, TomlEntry? column, bool scaled, bool converts)
    {
        if (reader.Path(file) is not { } name)
            return null;
        try
        {
            string path = CaseReader.Beside(source.Path, name);
            var (times, values) = new LoadFile(reader.Name(column)?.Trim(), scaled, converts, timing.StartDate)
                .Read(tableText(name), path, (column ?? file).Origin, reader.Findings);
            return (Array.ConvertAll(times, time => Formula.Constant(time)), values);
        }
        catch (InputException error)
        {
            // An error of the file as a whole is more likely mended in the case.
            foreach (var (origin, cause, fix) in error.Diagnostics)
            {
                reader.Findings.Error(
                    origin.Line > 0 ? origin : file.Origin, origin.Line > 0 ? cause : $"{origin}: {cause}", fix);
            }
            return null;
        }
    }

    private (Formula[] Times, Formula[] Values)? ReadPairs(TomlEntry table)
    {
        if (reader.List(table, 1, CaseLimits.TableRows, "a list of rows, [[time, value], ...]") is not { } rows)
            return null;
        TomlEntry[][] pairs = [.. rows.Select(row => reader.List(row, 2, 2, "a row, [time, value]")).OfType<TomlEntry[]>()];
        var read = ReadRows(Array.ConvertAll(pairs, pair => pair[0]), Array.ConvertAll(pairs, pair => pair[1]));
        return pairs.Length == rows.Length ? read : null;
    }

    private (Formula[] Times, Formula[] Values)? ReadLists(TomlEntry? timesKey, TomlEntry? valuesKey) =>
        reader.List(timesKey, 1, CaseLimits.TableRows, "a list of times") is { } times
        && reader.List(valuesKey, times.Length, times.Length, $"a list of {times.Length}, one for each time") is { } values
            ? ReadRows(times, values)
            : null;

    private (Formula[] Times, Formula[] Values)? ReadRows(TomlEntry[] times, TomlEntry[] values)
    {
        Formula[] formulas = Array.ConvertAll(values, ReadValue);
        return reader.Ascending(times, Interval.Any, Dependence.Parameters) is { } read ? (read.Formulas, formulas) : null;
    }

    private Formula ReadValue(TomlEntry entry)
    {
        Formula value = reader.ReadFormula(entry, Dependence.Parameters);
        if (value == Formula.Unreadable || value is not ConstantFormula constant || double.IsFinite(constant.Value))
            return value;
        reader.Refuse(entry, "a finite number");
        return Formula.Unreadable;
    }
}
