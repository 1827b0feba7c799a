using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Storage;

namespace RomPetsc.Checkpoints;

/// <summary>What a checkpoint belongs to. It keeps the case's text, so a later release compares both by its own rules.</summary>
internal sealed class RunIdentity
{
    private readonly Subdomain part;

    // Those of a single solve; null for a training.
    private readonly double[]? parameters;

    private RunIdentity(Subdomain part, double[]? parameters) => (this.part, this.parameters) = (part, parameters);

    public static RunIdentity OfTraining(Subdomain part) => new(part, null);

    public static RunIdentity OfSolve(Subdomain part, double[] parameters) => new(part, parameters);

    public void AddTo(StoreWriter file)
    {
        StoredCase.AddTo(file, part.Case.Source);
        file.Add("mesh_sha256", part.MeshSha256);
        if (parameters is not null)
            file.Add("parameters", parameters);
    }

    /// <exception cref="InputException">Names each change.</exception>
    public void RequireSame(StoreReader file)
    {
        List<string> changes = CaseFingerprint.Differences(
            file.Guard(() => Fingerprint(StoredCase.Read(file), parameters is null ? null : file.Doubles("parameters"))),
            Fingerprint(part.Case, parameters));
        if (file.Text("mesh_sha256") != part.MeshSha256)
            changes.Add($"The mesh {part.Case.Mesh.Path} has changed.");
        if (changes.Count > 0)
        {
            throw new InputException([.. changes.Select(change => new Diagnostic(
                new Origin(file.Path),
                $"The run cannot be resumed. {change}",
                "Undo the change, or leave out --resume to start afresh."))]);
        }
    }

    private static SortedDictionary<string, string> Fingerprint(CaseDefinition definition, double[]? parameters)
    {
        SortedDictionary<string, string> print = CaseFingerprint.Of(definition);
        if (parameters is not null)
        {
            // It makes no difference whether a value came from the file or was set.
            foreach (var (index, parameter) in definition.Parameters.Index())
                print[$"parameters.{parameter.Name}.value"] = ConstantFormula.Spell(parameters[index]);
            return print;
        }
        foreach (var (key, range) in CaseFingerprint.OfRanges(definition))
            print[key] = range;
        print["training.reproduction"] = definition.Training.Reproduction ? "true" : "false";
        return print;
    }
}
