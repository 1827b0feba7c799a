using System.Runtime.CompilerServices;
using RomPetsc.Cli.Commands;

namespace RomPetsc.Cli;

/// <summary>The commands, in the order of the help.</summary>
internal static class CommandList
{
    /// <summary>The native engine holds only the commands on models. The rest write HDF5 by reflection, or gain little.</summary>
    public static ToolCommand[] All() => RuntimeFeature.IsDynamicCodeSupported ? [.. OnCases(), .. OnModels()] : OnModels();

    private static ToolCommand[] OnCases() =>
        [new NewCommand(), new CheckCommand(), new SolveCommand(), new TrainCommand(), new ValidateCommand()];

    private static ToolCommand[] OnModels() =>
    [
        new PredictCommand(),
        new InfoCommand(),
        new UncertaintyCommand(),
        new SensitivityCommand(),
        new CalibrateCommand(),
        new DesignCommand(),
    ];
}
