using RomPetsc.Input;

namespace RomPetsc.Cli;

/// <summary>Reads the values of --probe.</summary>
internal static class ProbeSettings
{
    public static List<(string Name, double[] Position, Origin Origin)> Read(IEnumerable<string>? settings) =>
    [
        .. (settings ?? []).Select(setting =>
        {
            var origin = new Origin($"--probe {setting}");
            int equals = setting.LastIndexOf('=');
            double?[] position = [.. setting[(equals + 1)..].Trim().Trim('[', ']').Split(',').Select(SharedOptions.Number)];
            return equals > 0 && !position.Contains(null)
                ? (setting[..equals].Trim(), Array.ConvertAll(position, each => each!.Value), origin)
                : throw new InputException(new Diagnostic(
                    origin, "This is not NAME=X,Y or NAME=X,Y,Z.",
                    "Write it in metres, with decimal points, as in wall=1.25,0."));
        }),
    ];
}
