using System.CommandLine;

return new RootCommand("Reduced models of thermo-hydro-mechanical problems.").Parse(args).Invoke();
