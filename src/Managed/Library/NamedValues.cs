using RomPetsc.Cases;
using RomPetsc.Input;

namespace RomPetsc;

internal static class NamedValues
{
    /// <summary>Each parameter's own value or the one that is given, in the case's order.</summary>
    public static double[] InOrder(CaseDefinition definition, IReadOnlyDictionary<string, double>? given) =>
        [.. Given(definition, given).Zip(definition.Parameters, (value, parameter) => value ?? parameter.Value)];

    /// <summary>The same, with null for a parameter that is not given.</summary>
    public static double?[] Given(CaseDefinition definition, IReadOnlyDictionary<string, double>? given)
    {
        string[] names = [.. definition.Parameters.Select(parameter => parameter.Name)];
        var values = new double?[names.Length];
        var findings = new Findings();
        foreach (var (name, value) in given ?? Enumerable.Empty<KeyValuePair<string, double>>())
        {
            int index = Spelling.IndexOf(name, names);
            if (index < 0)
                findings.Error(default, $"There is no parameter '{name}'.", Spelling.Suggest(name, names));
            else if (values[index] is not null)
                findings.Error(default, $"The parameter {names[index]} is given twice.", "Keep one value.");
            else if (!double.IsFinite(value))
                findings.Error(default, $"The parameter {names[index]} is not a finite number.");
            else
                values[index] = value;
        }
        findings.ThrowIfErrors();
        return values;
    }

    /// <exception cref="InputException">There is no such column.</exception>
    public static int IndexOfColumn(string name, IReadOnlyList<string> columns)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Spelling.IndexOf(name, columns) is >= 0 and int index
            ? index
            : throw new InputException($"There is no column '{name}'. {Spelling.Suggest(name, columns)}");
    }
}
