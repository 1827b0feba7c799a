using RomPetsc.Cli;

return CommandLine.Run(args, CommandList.All());
