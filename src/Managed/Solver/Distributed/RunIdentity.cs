using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Storage;

namespace RomPetsc.Distributed;

/// <summary>What a checkpoint belongs to. It keeps the case's text, so a later release compares both by its own rules.</summary>
internal sealed class RunIdentity(Subdomain part, Func<CaseDefinition, IReadOnlyDictionary<string, string>> fingerprint)
{
    public static RunIdentity OfTraining(Subdomain part) => new(part, definition => CaseFingerprint.Of(definition)
        .Concat(CaseFingerprint.OfRanges(definition))
        .Append(new("training.reproduction", definition.Training.Reproduction ? "true" : "false"))
        .ToDictionary());

    public void AddTo(StoreWriter file)
    {
        StoredCase.AddTo(file, part.Case.Source);
        file.Add("mesh_sha256", part.MeshSha256);
    }

    /// <exception cref="InputException">Names each change.</exception>
    public void RequireSame(StoreReader file)
    {
        List<string> changes = CaseFingerprint.Differences(fingerprint(StoredCase.Read(file)), fingerprint(part.Case));
        if (file.Text("mesh_sha256") != part.MeshSha256)
            changes.Add($"The mesh {part.Case.Mesh.Path} has changed.");
        if (changes.Count > 0)
        {
            throw new InputException([.. changes.Select(change =>
                new Fault(new Origin(file.Path), $"The run cannot be resumed. {change}", "Undo the change, or leave out --resume to start afresh."))]);
        }
    }
}
