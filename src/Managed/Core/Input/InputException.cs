namespace RomPetsc;

/// <summary>A file or an argument cannot be used. The message lists every error that was found, one to a line.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) => Diagnostics = [new Input.Diagnostic(default, message)];

    internal InputException(params IReadOnlyList<Input.Diagnostic> diagnostics)
        : base(string.Join('\n', diagnostics)) => Diagnostics = diagnostics;

    internal IReadOnlyList<Input.Diagnostic> Diagnostics { get; }
}
