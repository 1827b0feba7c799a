using RomPetsc.Cli;
using RomPetsc.Cli.Commands;

return CommandLine.Run(args,
[
    new NewCommand(),
    new CheckCommand(),
    new SolveCommand(),
    new TrainCommand(),
    new PredictCommand(),
    new ValidateCommand(),
    new InfoCommand(),
    new UncertaintyCommand(),
    new SensitivityCommand(),
    new CalibrateCommand(),
]);
