namespace RomPetsc.Input;

/// <summary>A place in a user's file. Line 0 stands for the file as a whole.</summary>
internal readonly record struct Origin(string? File, int Line = 0)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File ?? "";
}

/// <summary>What is wrong or doubtful in the input, where, and how it is likely to be mended.</summary>
internal sealed record Diagnostic(Origin Origin, string Cause, string? Fix = null)
{
    public override string ToString() =>
        (Origin.File is null ? "" : $"{Origin}: ") + Cause + (Fix is null ? "" : $" {Fix}");
}

/// <summary>Collects errors, so that the user learns of all of them at once.</summary>
internal sealed class Findings
{
    private readonly List<Diagnostic> errors = [];
    private readonly List<Diagnostic> warnings = [];

    public IReadOnlyList<Diagnostic> Errors => errors;

    public IReadOnlyList<Diagnostic> Warnings => warnings;

    public void Error(Origin origin, string cause, string? fix = null) => errors.Add(new Diagnostic(origin, cause, fix));

    public void Warn(Origin origin, string cause, string? fix = null) => warnings.Add(new Diagnostic(origin, cause, fix));

    /// <summary>Keeps the errors of a step that gave up, so that other steps can still add theirs.</summary>
    public void Add(InputException refusal) => errors.AddRange(refusal.Diagnostics);

    public void ThrowIfErrors()
    {
        if (errors.Count > 0)
            throw new InputException([.. errors.Distinct()]);
    }
}
