using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Microsoft.Extensions.Logging;
using RomPetsc.Cli.Commands;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Interop;

namespace RomPetsc.Cli;

/// <summary>Turns the words on the command line into a run of one command, and its outcome into an exit status.</summary>
internal static class CommandLine
{
    private const int HelpWidth = 100;

    public static int Run(string[] arguments, IReadOnlyList<ToolCommand> commands)
    {
        (int rank, int ranks) = Petsc.LauncherRank();
        var screen = new Screen(StandardStreams.WriteError, StandardStreams.ErrorIsTerminal);
        bool verbose = false;
        try
        {
            // A RootCommand would ask for the process's arguments, which the native engine, as a library, is not told.
            var root = new Command(
                "rompetsc", "Solves thermo-hydro-mechanical problems, and trains reduced models that predict them fast.")
            {
                new HelpOption(),
                new VersionOption(),
            };
            foreach (ToolCommand each in commands)
                root.Subcommands.Add(each);
            string[] own = [.. arguments.TakeWhile(word => word != "--")];

            // With response files off, a path may start with @.
            ParseResult parsed = root.Parse(own, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is not HelpAction)
                RefuseBadUsage(parsed);
            if (parsed.Action is HelpAction || parsed.CommandResult.Command is not ToolCommand command)
                return rank == 0 ? ShowHelpOrVersion(parsed) : 0;

            verbose = parsed.GetValue(SharedOptions.Verbose);

            // Tasks of one job step that each have a shard are independent runs.
            if (parsed.GetValue(CampaignRun.Part) is not null)
                (rank, ranks) = (0, 1);
            var run = new Invocation(parsed, [.. arguments.Skip(own.Length + 1)], screen, rank, ranks);
            return (int)Execute(command, run, screen);
        }
        catch (Exception error) when (Failure.IsShared(error, screen, verbose))
        {
            return (int)Failure.Report(error, screen, verbose, rank);
        }
    }

    private static ExitStatus Execute(ToolCommand command, Invocation run, Screen screen)
    {
        if (!command.RunsOnAllRanks(run) && run.PetscArguments.Count > 0)
            throw new InputException($"Words after -- go to PETSc, which '{command.Name}' does not use. Remove them.");
        if (!command.RunsOnAllRanks(run) && run.Ranks > 1)
        {
            run.Log.LogWarning("'{Command}' runs in one process; the other ranks have nothing to do.", command.Name);
            if (!run.IsRoot)
            {
                screen.WriteLine($"warning: task {run.Rank} of {run.Ranks} does nothing. Only 'predict --shard' runs in each.");
                return ExitStatus.Done;
            }
        }
        ExitStatus status = command.Run(run);
        Petsc.Stop();
        return status;
    }

    private static int ShowHelpOrVersion(ParseResult parsed)
    {
        using var text = new StringWriter();
        if (parsed.Action is not HelpAction help)
        {
            text.WriteLine(Summary.Version);
        }
        else
        {
            help.MaxWidth = HelpWidth;
            parsed.Invoke(new InvocationConfiguration { Output = text, ProcessTerminationTimeout = null });
            text.Write(parsed.CommandResult.Command is ToolCommand command
                ? command.HelpEnding
                : "Start with 'rompetsc new demo'. 'rompetsc COMMAND --help' shows a command's options and an example.\n");
        }
        StandardStreams.WriteOutput(text.ToString());
        return 0;
    }

    private static void RefuseBadUsage(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string seeHelp = $"See 'rompetsc {(command is not ToolCommand ? "" : command.Name + " ")}--help'.";
        string[] known = command is not ToolCommand
            ? [.. command.Subcommands.Select(each => each.Name)]
            : [.. command.Options.Select(option => option.Name)];

        // The parser takes an unknown option for a file name where one is expected.
        string? unknown = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]);
        if (command is not ToolCommand && parsed.UnmatchedTokens is [var word, ..])
            throw new InputException($"'{word}' is not a command. {Spelling.Suggest(word, known)}");
        if (command is not ToolCommand && parsed.Errors.Count > 0)
            throw new InputException($"No command was given. {Spelling.Suggest("", known)} {seeHelp}");
        if (unknown is not null)
            throw new InputException(
                $"'{command.Name}' has no option '{unknown}'. {Spelling.Suggest(unknown.Split('=')[0], known)}");
        if (parsed.Errors.Count > 0)
            throw new InputException(
                [.. parsed.Errors.Select(error => new Diagnostic(default, error.Message, seeHelp)).Distinct()]);
    }
}
