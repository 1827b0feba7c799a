using System.CommandLine;
using RomPetsc.Input;
using RomPetsc.Output;

namespace RomPetsc.Cli.Commands;

internal sealed class NewCommand() : ToolCommand(
    "new",
    "Write a commented case and its mesh, to start from.",
    "rompetsc new demo\nrompetsc new cases/cell --example heater3d",
    CaseName,
    Example)
{
    private static readonly Argument<string> CaseName =
        SharedOptions.Word("NAME", "Gives NAME.toml, NAME.geo and NAME.msh; may include a folder. Nothing is overwritten.");

    private static readonly Option<string> Example = new("--example")
    {
        HelpName = "NAME",
        Description = $"The case to copy (default {Examples.Default}): {string.Join(", ", Examples.Names)}.",
    };

    public override ExitStatus Run(Invocation run)
    {
        string given = run.Required(CaseName), folder = Path.GetDirectoryName(given) ?? "", name = Path.GetFileName(given);
        if (name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
            name = Path.ChangeExtension(name, null);
        if (name.Trim('.').Length == 0 || name.Any(code => char.IsControl(code) || code is '"' or '\\'))
            throw new InputException($"'{given}' cannot name a case. End it with a name that has no quotes, as in cases/demo.");
        (string Path, byte[] Content)[] files =
        [
            .. Examples.Copy(run.Get(Example) ?? Examples.Default, name)
                .Select(file => (Path.Combine(folder, file.File), file.Content)),
        ];

        var findings = new Findings();
        foreach ((string path, _) in files.Where(file => Path.Exists(file.Path)))
            findings.Error(new Origin(path), "This exists already, so nothing was written.", "Choose another name.");
        run.Report(findings);
        WriteAllOrNone(folder, files);

        var summary = new Summary(run) { ["case"] = files[0].Path, ["files"] = Summary.List(files.Select(file => file.Path)) };
        summary.Line($"Wrote {string.Join(", ", files.Select(file => file.Path))}. Next:");
        string word = ShellWord(files[0].Path);
        summary.Table([[$"rompetsc check {word}"], [$"rompetsc solve {word} --out results"]]);
        summary.Print();
        return ExitStatus.Done;
    }

    private static void WriteAllOrNone(string folder, (string Path, byte[] Content)[] files)
    {
        var written = new List<string>();
        try
        {
            if (folder.Length > 0)
                Directory.CreateDirectory(folder);
            foreach ((string path, byte[] content) in files)
            {
                using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
                written.Add(path);
                stream.Write(content);
            }
        }
        catch (Exception error) when (FileErrors.Includes(error))
        {
            FileErrors.TidyUp(() => written.ForEach(File.Delete));
            throw new InputException(
                new Diagnostic(new Origin(files[0].Path), $"The case cannot be written: {FileErrors.Reason(error)}"));
        }
    }

    /// <summary>Quoted so that it can be pasted into a shell.</summary>
    private static string ShellWord(string path) => path.All(code => char.IsLetterOrDigit(code) || "._-/".Contains(code))
        ? path
        : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
