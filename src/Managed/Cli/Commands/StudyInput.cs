using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Reduced;
using RomPetsc.Studies;

namespace RomPetsc.Cli.Commands;

/// <summary>Reads the options that the studies share.</summary>
internal static class StudyInput
{
    /// <summary>The values of --set, with NaN for the parameters that it leaves alone.</summary>
    public static double[] Settings(Invocation run, ReducedModel model) => ParameterSettings.Apply(
        [.. model.Case.Parameters.Select(parameter => parameter with { Value = double.NaN })], run.Get(SharedOptions.Set));

    /// <summary>The model's parameters within their trained ranges. One that is given by --set has no range left.</summary>
    public static Parameter[] Parameters(Invocation run, ReducedModel model) => StudyParameters.Of(model, Settings(run, model));

    /// <summary>Splits NAME=VALUE, or the like with other signs. Null, and an error in the findings, if it is not that.</summary>
    public static (string Name, char Sign, double Value)? Split(
        string option, string text, string signs, string fix, Findings findings)
    {
        int at = text.AsSpan().LastIndexOfAny(signs);
        if (at > 0 && SharedOptions.Number(text[(at + 1)..]) is { } value)
            return (text[..at].Trim(), text[at], value);
        findings.Error(new Origin($"{option} {text}"), $"This is not NAME{signs[0]}VALUE, with a plain number in SI units.", fix);
        return null;
    }
}
