using RomPetsc.Cases;
using RomPetsc.Input;

namespace RomPetsc.Cli;

/// <summary>Reads the values of --set.</summary>
internal static class ParameterSettings
{
    /// <summary>
    /// Each parameter's own value, or the one that is set. Whether a value may leave its range is the caller's choice.
    /// </summary>
    public static double[] Apply(IReadOnlyList<Parameter> parameters, IEnumerable<string>? settings)
    {
        double[] values = [.. parameters.Select(parameter => parameter.Value)];
        string[] names = [.. parameters.Select(parameter => parameter.Name)];
        var findings = new Findings();
        var given = new HashSet<int>();
        foreach (string setting in settings ?? [])
        {
            void Refuse(string cause, string fix) => findings.Error(new Origin($"--set {setting}"), cause, fix);

            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var text])
            {
                Refuse("This is not NAME=VALUE.", "Write it with no spaces, as in --set E=6e9.");
                continue;
            }
            int index = IndexOf(name, names);
            if (index < 0)
                Refuse($"There is no parameter '{name}'.", Spelling.Suggest(name, names));
            else if (!given.Add(index))
                Refuse($"'{names[index]}' is set twice.", "Keep one value.");
            if (SharedOptions.Number(text) is not { } value)
                Refuse(
                    $"'{text}' is not a finite number.", "Write it in SI units with a decimal point and no unit, as in 11.4e9.");
            else if (index >= 0)
                values[index] = value;
        }
        findings.ThrowIfErrors();
        return values;
    }

    /// <summary>Letter case matters only where it tells two names apart.</summary>
    private static int IndexOf(string name, string[] names) => Array.IndexOf(
        names, Array.FindAll(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is [var only] ? only : name);
}
