namespace RomPetsc.Generator;

/// <summary>Writes a C file that compiles only against a PETSc that agrees with the C# declarations.</summary>
internal static class SignatureWriter
{
    public const string Notice = "Written by scripts/generate-bindings.sh from src/NativeBindings/functions.txt. Do not edit.";

    public static string Write(Declarations declarations)
    {
        var constants = declarations.Constants.Where(constant => !Declarations.IsInShim(constant))
            .Select(constant => FormattableString.Invariant($"HOLDS({constant.Name} == {constant.InitVal});"));
        var calls = declarations.Functions.Where(function => !Declarations.IsInShim(function))
            .Select(function => $"HOLDS(sizeof({function.Name}({string.Join(", ", function.Parameters.Select(_ => "0"))})));");
        return $"""
            /* {Notice}
             * An error here means that this PETSc has changed a constant or an argument count that the bindings rely on. */
            #include "rompetsc_native.h"

            #define HOLDS(fact) _Static_assert(fact, "this version of PETSc or SLEPc differs from the bindings")

            {string.Join('\n', constants)}

            {string.Join('\n', calls)}

            """;
    }
}
