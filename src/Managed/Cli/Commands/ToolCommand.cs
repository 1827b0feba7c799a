using System.CommandLine;

namespace RomPetsc.Cli.Commands;

/// <summary>A command of the tool. Each has an example in its help, and takes --json, --verbose and --quiet.</summary>
internal abstract class ToolCommand : Command
{
    private readonly string example;

    protected ToolCommand(string name, string description, string example, params Symbol[] inputs)
        : base(name, description)
    {
        this.example = example;
        foreach (Argument argument in inputs.OfType<Argument>())
            Add(argument);
        Option[] options = [.. inputs.OfType<Option>(), SharedOptions.Json, SharedOptions.Verbose, SharedOptions.Quiet];
        foreach (Option option in options)
            Add(option);
    }

    /// <summary>Whether it needs PETSc, and takes words after "--". PETSc is stopped for it once it returns.</summary>
    public virtual bool UsesPetsc => false;

    public string HelpEnding =>
        (UsesPetsc ? "Runs alone or under mpiexec. Words after -- go to PETSc.\n\n" : "")
        + $"Example:\n  {example.ReplaceLineEndings("\n  ")}\n";

    /// <summary>Whether every rank has work, if a launcher has started several.</summary>
    public virtual bool RunsOnAllRanks(Invocation run) => UsesPetsc;

    public abstract ExitStatus Run(Invocation run);
}
