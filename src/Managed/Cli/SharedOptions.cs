using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace RomPetsc.Cli;

/// <summary>The options that several commands share, and makers of checked ones.</summary>
internal static class SharedOptions
{
    public static Argument<string> Case { get; } = Word("CASE", "The case file (.toml).");

    public static Option<string> Out { get; } = NotEmpty(new Option<string>("--out")
    {
        HelpName = "DIR",
        Description = "Folder for the results. Earlier results there are replaced only if this run succeeds.",
        Required = true,
    });

    /// <summary>Read with <see cref="ParameterSettings.Apply"/>.</summary>
    public static Option<string[]> Set { get; } =
        new("--set") { HelpName = "NAME=VALUE", Description = "Give a parameter another value. May be repeated." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print the summary as JSON." };

    public static Option<int?> Threads { get; } = WholeNumber("--threads", "Use at most this many threads.", least: 1);

    public static Option<int?> Fields { get; } = WholeNumber(
        "--fields", "Write whole fields for ParaView at this many times (default 10 for solve, 0 for predict).", least: 0);

    public static Option<bool> Resume { get; } =
        new("--resume") { Description = "Continue an interrupted run in the same folder." };

    public static Argument<string> Model { get; } = Word("MODEL", "A model file, as 'train' writes it.");

    public static Option<int?> Seed { get; } = WholeNumber("--seed", "Seed of the random draws (default 1).", least: 0);

    public static Option<bool> Extrapolate { get; } =
        new("--extrapolate") { Description = "Allow parameters outside the trained ranges. Such results are marked." };

    public static Option<bool> Verbose { get; } = new("--verbose") { Description = "Log details, and where an error arose." };

    public static Option<bool> Quiet { get; } =
        new("--quiet") { Description = "Log only warnings and errors; show no progress." };

    /// <summary>A path or a name that must be given.</summary>
    public static Argument<string> Word(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(result => RefuseEmpty(result, name));
        return argument;
    }

    /// <summary>Catches the shell variable that was never set.</summary>
    public static Option<string> NotEmpty(Option<string> option)
    {
        option.Validators.Add(result => RefuseEmpty(result, option.Name));
        return option;
    }

    public static Option<int?> WholeNumber(string name, string description, int least, int most = int.MaxValue) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = result =>
            Number(result.Tokens[0].Value) is { } value && double.IsInteger(value) && value >= least && value <= most
                ? (int)value
                : Refuse<int>(result, $"{name} takes a whole number from {least} to {most}"),
    };

    /// <summary>The bounds themselves are refused.</summary>
    public static Option<double?> NumberBetween(string name, string description, double low, double high) => new(name)
    {
        HelpName = "X",
        Description = description,
        CustomParser = result => Number(result.Tokens[0].Value) is { } value && value > low && value < high
            ? value
            : Refuse<double>(result, FormattableString.Invariant($"{name} takes a number above {low} and below {high}")),
    };

    /// <summary>A finite number with a decimal point and no separators, or null.</summary>
    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    private static T? Refuse<T>(ArgumentResult result, string rule)
        where T : struct
    {
        result.AddError($"{rule}, not '{result.Tokens[0].Value}'.");
        return null;
    }

    private static void RefuseEmpty(SymbolResult result, string name)
    {
        if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
            result.AddError($"{name} is empty.");
        else if (result.Tokens is [{ Value: ['-', '-', ..] next }] && result is OptionResult)
            result.AddError($"{name} needs a value before {next}.");
    }
}
