namespace RomPetsc;

/// <summary>A file or an argument cannot be used. The message lists every fault that was found, one to a line.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) => Faults = [new Input.Fault(default, message)];

    internal InputException(params IReadOnlyList<Input.Fault> faults)
        : base(string.Join('\n', faults)) => Faults = faults;

    internal IReadOnlyList<Input.Fault> Faults { get; }
}
