using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Verification;

/// <summary>The system's Python, for which scripts/test.sh installs modules.</summary>
internal static class Python
{
    private static readonly Tool Interpreter = new() { Program = "/usr/bin/python3" };

    /// <summary>Skips the test if the module is missing.</summary>
    public static Outcome Run(string module, params string[] arguments)
    {
        Skip.IfNot(File.Exists(Interpreter.Program), "Python is not installed.");
        Outcome outcome = Interpreter.Run(arguments);
        Skip.If(outcome.Status != 0 && Interpreter.Run("-c", "import " + module).Status != 0, $"{module} is not installed.");
        return outcome;
    }
}
