using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>
/// Reads entries as numbers, choices, lists and formulas. An error goes to the findings and gives null, as does an absent entry,
/// so that reading goes on and every error is found.
/// </summary>
internal sealed class ValueReader(Findings findings)
{
    private IReadOnlyList<Parameter> parameters = [];
    private string[] parameterNames = [];

    public Findings Findings => findings;

    /// <summary>The value that the case gives each parameter.</summary>
    public double[] OwnValues { get; private set; } = [];

    public List<AxisList> AxisLists { get; } = [];

    /// <inheritdoc cref="CaseDefinition.MeshData"/>
    public List<string> MeshData { get; } = [];

    /// <summary>Lets formulas name these. One whose value is NaN could not be read.</summary>
    public void Declare(IReadOnlyList<Parameter> declared) => (parameters, parameterNames, OwnValues) =
        (declared, [.. declared.Select(parameter => parameter.Name)], [.. declared.Select(parameter => parameter.Value)]);

    public Section Open(TomlEntry? entry) => new(entry, findings);

    public void Refuse(TomlEntry entry, string expected, string? fix = null) =>
        findings.Error(entry.Origin, $"{entry.Key} must be {expected}, not {entry.Description}.", fix);

    /// <summary>Reports two keys that exclude each other, if both are there.</summary>
    public void RefuseBoth(TomlEntry? one, TomlEntry? other, string fix)
    {
        if (one is not null && other is not null)
            findings.Error(other.Origin, $"{other.Key} contradicts {one.Name} on line {one.Origin.Line}.", fix);
    }

    /// <summary>Never null: an error or an absent entry gives <see cref="Formula.Unreadable"/>.</summary>
    public Formula ReadFormula(TomlEntry? entry, Dependence allowed, IReadOnlyList<string>? variables = null)
    {
        if (entry?.Value is double number)
            return Formula.Constant(number, entry.Origin);
        if (entry?.Value is not string text)
        {
            if (entry is not null)
            {
                Refuse(
                    entry,
                    "a number or a formula in quotes",
                    entry.Value is not TomlTable table ? null
                    : table.Entries.ContainsKey(PropertyReader.MeshData) ? "This key cannot come from the mesh's data."
                    : "Only loads can be tables against time.");
            }
            return Formula.Unreadable;
        }
        try
        {
            Formula formula = FormulaParser.Parse(text, parameterNames, allowed, entry.Origin, entry.Key, variables);
            return formula.ParametersUsed.Any(index => double.IsNaN(parameters[index].Value)) ? Formula.Unreadable : formula;
        }
        catch (InputException error)
        {
            findings.Add(error);
            return Formula.Unreadable;
        }
    }

    /// <summary>A property of the rock or the water, from its key in the section.</summary>
    public Formula ReadRequired(Section section, Property property, Dependence allowed = Dependence.Parameters) =>
        ReadFormula(section.Required(property.Key, Wording.Help(property)), allowed);

    /// <summary>A finite number or a constant formula.</summary>
    public double? Number(TomlEntry? entry, Interval? valid = null) => Read(entry, valid ?? Interval.Any, Dependence.None)?.Value;

    /// <summary>A time that may depend on the parameters, with its value at their own values.</summary>
    public (double Value, Formula Formula)? Time(TomlEntry? entry, Interval valid) => Read(entry, valid, Dependence.Parameters);

    public int? Integer(TomlEntry? entry, int least, int most)
    {
        if (Number(entry) is not { } number)
            return null;
        if (number >= least && number <= most && double.IsInteger(number))
            return (int)number;
        Refuse(entry!, $"a whole number from {least} to {most}");
        return null;
    }

    public bool? Flag(TomlEntry? entry)
    {
        if (entry?.Value is bool flag)
            return flag;
        if (entry?.Value is string text && bool.TryParse(text, out flag))
            return flag;
        if (entry is not null)
            Refuse(entry, "true or false");
        return null;
    }

    /// <summary>A name in quotes, or a whole number that stands for one.</summary>
    public string? Name(TomlEntry? entry)
    {
        if (entry?.Value is string text && !string.IsNullOrWhiteSpace(text) && !text.Any(char.IsControl))
            return text;
        if (entry?.Value is double number && double.IsInteger(number))
            return ConstantFormula.Spell(number);
        if (entry is not null)
            Refuse(entry, "a name in quotes");
        return null;
    }

    /// <summary>A path with forward slashes, which every system takes.</summary>
    public string? Path(TomlEntry? entry) => Name(entry)?.Trim().Replace('\\', '/');

    /// <summary>The index of the choice. Letter case, spaces, hyphens and underscores do not matter.</summary>
    public int? Choice(TomlEntry? entry, params IReadOnlyList<string> choices)
    {
        if (entry is null)
            return null;
        string written = entry.Value as string ?? "";
        if (IndexOfChoice(written, choices) is >= 0 and int index)
            return index;
        findings.Error(entry.Origin, $"{entry.Key} cannot be {entry.Description}.", Spelling.Suggest(written, choices));
        return null;
    }

    /// <summary>As <see cref="Choice"/>, but −1 with no error.</summary>
    public static int IndexOfChoice(string written, IReadOnlyList<string> choices)
    {
        return choices.ToList().FindIndex(choice => Bare(written).Equals(Bare(choice), StringComparison.OrdinalIgnoreCase));

        static string Bare(string name) => string.Concat(name.Split('-', '_', ' '));
    }

    public TomlEntry[]? List(TomlEntry? entry, int least, int most, string expected)
    {
        if (entry?.Value is TomlEntry[] items && items.Length >= least && items.Length <= most)
            return items;
        if (entry is not null)
            Refuse(entry, expected, entry.Value is TomlEntry[]? "Commas part the entries; decimals take a point." : null);
        return null;
    }

    /// <summary>Numbers that each exceed the one before.</summary>
    public double[]? Ascending(IReadOnlyList<TomlEntry> items, Interval valid) =>
        Ascending(items, valid, Dependence.None)?.Values;

    /// <summary>Likewise for formulas, at the parameters' own values.</summary>
    public (double[] Values, Formula[] Formulas)? Ascending(IReadOnlyList<TomlEntry> items, Interval valid, Dependence allowed)
    {
        var (numbers, formulas) = (new double[items.Count], new Formula[items.Count]);
        bool sound = true;
        for (int i = 0; i < numbers.Length; i++)
        {
            (numbers[i], formulas[i]) = Read(items[i], valid, allowed) ?? (double.NaN, Formula.Unreadable);
            bool backwards = i > 0 && numbers[i] <= numbers[i - 1];
            if (backwards)
                Refuse(items[i], $"above the {Wording.Of(numbers[i - 1])} before it", "List them in ascending order, each once.");
            sound &= !backwards && !double.IsNaN(numbers[i]);
        }
        return sound ? (numbers, formulas) : null;
    }

    /// <summary>A list with one entry for each axis, noted for the check against the mesh.</summary>
    public TomlEntry[]? PerAxis(TomlEntry? entry)
    {
        TomlEntry[]? items = List(entry, 2, 3, "a list with one entry for each axis, [x, y] or [x, y, z]");
        if (items is not null)
            AxisLists.Add(new AxisList(entry!.Key, items.Length, entry.Origin));
        return items;
    }

    public Point3? Point(TomlEntry? entry)
    {
        if (PerAxis(entry) is not { } items)
            return null;
        double? x = Number(items[0]), y = Number(items[1]), z = items.Length == 3 ? Number(items[2]) : 0;
        return x is null || y is null || z is null ? null : new Point3(x.Value, y.Value, z.Value);
    }

    private (double Value, Formula Formula)? Read(TomlEntry? entry, Interval valid, Dependence allowed)
    {
        Formula formula = ReadFormula(entry, allowed);
        if (formula == Formula.Unreadable)
            return null;
        double number = formula.Evaluate(OwnValues);
        if (valid.Contains(number))
            return (number, formula);
        Refuse(entry!, Wording.Of(valid));
        return null;
    }
}
