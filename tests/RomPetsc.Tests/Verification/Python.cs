using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Verification;

/// <summary>The system's Python, for which scripts/test.sh installs modules.</summary>
internal static class Python
{
    /// <summary>The lines of docs/commands.md that let meshio 5.3 read raw arrays under a recent Python.</summary>
    public const string MendMeshio = """
        import base64, re
        decode = base64.b64decode
        base64.b64decode = lambda text: decode(re.match("[^=]*=*", text)[0])

        """;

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
