using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Commands;

internal sealed class StripCommand() : ToolCommand(
    "strip",
    "Copy a model without its mesh and fields. The copy gives the same probes and quantities, and does not grow with the mesh.",
    "rompetsc strip model/model.rom --out light",
    SharedOptions.Model,
    SharedOptions.Out)
{
    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        string folder = run.Required(SharedOptions.Out), copy = Path.Combine(folder, ResultFolder.ModelFile);
        if (File.Exists(copy) && HasFields(copy))
        {
            throw new InputException(new Diagnostic(
                new Origin(copy), "The copy would replace this model, and its fields would be lost.",
                "Choose another folder with --out."));
        }
        using var results = ResultFolder.Open(folder);
        AtomicFile.Write(results[ResultFolder.ModelFile], ModelWriter.Describe(file.Model, file.Record).WriteTo);
        long before = new FileInfo(file.Path).Length, after = new FileInfo(results[ResultFolder.ModelFile]).Length;
        var summary = new Summary(run) { ["bytes"] = after, ["original_bytes"] = before };
        summary.Input("model", file.Path, file.Digest);
        summary.Line($"The copy has {PlainText.Bytes(after)}, of {PlainText.Bytes(before)}.");
        summary.Publish(results);
        return ExitStatus.Done;
    }

    private static bool HasFields(string path)
    {
        using var file = new ModelFile(path);
        return file.HasFields;
    }
}
