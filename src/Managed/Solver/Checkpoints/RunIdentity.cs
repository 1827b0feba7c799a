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
        if (parameters is null && changes.Count == 0)
            changes.AddRange(OutsideRanges(file.Doubles("parameters")));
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

    public bool HasSameRanges(StoreReader file) =>
        CaseFingerprint.OfRanges(file.Guard(() => StoredCase.Read(file))).SequenceEqual(CaseFingerprint.OfRanges(part.Case));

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

        // A full solve is a solution of the same equations whatever the ranges, and holds any output.
        string[] free = ["probes", "lines", "quantities", "parameters."];
        foreach (string key in print.Keys.Where(key => free.Any(each => key.StartsWith(each, StringComparison.Ordinal))).ToList())
            print.Remove(key);
        print["training.reproduction"] = definition.Training.Reproduction ? "true" : "false";
        return print;
    }

    private IEnumerable<string> OutsideRanges(double[] solved) =>
        from each in part.Case.Parameters.Zip(solved)
        let range = part.Case.Training.Reproduction
            ? (Low: each.First.Value, High: each.First.Value)
            : (each.First.Low, each.First.High)
        where each.Second < range.Low - 1e-12 * Math.Abs(range.Low) || each.Second > range.High + 1e-12 * Math.Abs(range.High)
        select $"It was solved at {each.First.Name} = {ConstantFormula.Spell(each.Second)}, which parameters.{each.First.Name} "
            + "no longer allows.";
}
