using RomPetsc.Cases;

namespace RomPetsc.Studies.Calibration;

/// <summary>A way to have written a measurement, the advice that undoes it, and how unusual it is.</summary>
internal sealed record UnitSlip(string Guess, string Fix, Func<double, double> ToSi, int Twists = 0);

/// <summary>The units and conventions in which instruments report.</summary>
internal static class UnitSlips
{
    private const double Freezing = 273.15;

    private static readonly (string Name, double Size)[] Lengths = [("mm", 1e-3), ("cm", 1e-2), ("µm", 1e-6)];
    private static readonly (string Name, double Size)[] Stresses = [("MPa", 1e6), ("kPa", 1e3), ("bar", 1e5)];
    private static readonly (string Name, double Size)[] Durations = [("years", 3.15576e7), ("days", 86_400), ("hours", 3600)];

    /// <summary>Those for a field (u, p, T, stress or saturation) whose value at t = 0 is given.</summary>
    public static IEnumerable<UnitSlip> Of(string field, double initial)
    {
        IEnumerable<UnitSlip> units = field switch
        {
            "T" =>
            [
                new("in °C", "add 273.15 to get kelvins", value => value + Freezing),
                new("in °F", "convert them to kelvins", value => (value - 32) / 1.8 + Freezing, Twists: 1),
            ],
            "u" => Scaled(Lengths, "m"),
            "p" => Scaled([.. Stresses, ("metres of water", 9810)], "Pa"),
            "saturation" => [new("in per cent", "divide them by 100", value => value / 100)],
            _ => Scaled(Stresses, "Pa"),
        };
        UnitSlip plain = new("", "", value => value);
        if (field is "u" or "stress")
        {
            string sign = field == "u" ? "of the opposite sign" : "positive in compression";
            units = units.Concat(units.Append(plain).Select(unit => Twist(unit, sign, "change their sign", value => -value)));
        }
        if (initial != 0)
        {
            string fix = $"add the initial {Wording.Of(initial)}";
            units = units.Concat((field == "T" ? [plain] : units.Append(plain))
                .Select(unit => Twist(unit, "changes since the start", fix, value => value + initial)));
        }
        return units;
    }

    /// <summary>The longest unit in which times up to the last would still fall within the run, or null.</summary>
    public static string? OfTimes(double last, double end) =>
        Array.Find(Durations, unit => last > 0 && last * unit.Size <= 1.01 * end).Name;

    private static IEnumerable<UnitSlip> Scaled((string Name, double Size)[] units, string si) => units.Select(unit =>
        new UnitSlip($"in {unit.Name}", $"multiply them by {Wording.Of(unit.Size)} to get {si}", value => unit.Size * value));

    private static UnitSlip Twist(UnitSlip unit, string guess, string fix, Func<double, double> undo) => new(
        unit.Guess.Length > 0 ? $"{unit.Guess} and {guess}" : guess,
        unit.Fix.Length > 0 ? $"{unit.Fix}, then {fix}" : fix,
        value => undo(unit.ToSi(value)),
        unit.Twists + 1);
}
