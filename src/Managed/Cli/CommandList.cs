using RomPetsc.Cli.Commands;

namespace RomPetsc.Cli;

/// <summary>The commands, in the order of the help.</summary>
internal static class CommandList
{
    public static ToolCommand[] All() =>
    [
        new NewCommand(),
        new CheckCommand(),
        new SolveCommand(),
        new TrainCommand(),
        new ValidateCommand(),
        new PredictCommand(),
        new InfoCommand(),
        new StripCommand(),
        new UncertaintyCommand(),
        new SensitivityCommand(),
        new CalibrateCommand(),
        new DesignCommand(),
    ];
}
