using ClangSharp;
using ClangSharp.Interop;

namespace RomPetsc.Generator;

/// <summary>The declarations to bind: those that are listed, and all of the shim's own.</summary>
internal sealed class Declarations : IDisposable
{
    private readonly CXIndex index = CXIndex.Create();
    private readonly TranslationUnit unit;

    public Declarations(string header, string[] compilerFlags, IEnumerable<string> names)
    {
        unit = Parse(header, compilerFlags);
        var all = unit.TranslationUnitDecl.Decls;
        var listed = names.ToHashSet();
        Functions = Choose(all.OfType<FunctionDecl>(), listed);
        Constants = Choose(all.OfType<EnumDecl>().SelectMany(type => type.Enumerators), listed);

        listed.ExceptWith(Functions.Where(function => function.StorageClass != CX_StorageClass.CX_SC_Static).Select(f => f.Name));
        listed.ExceptWith(Constants.Select(constant => constant.Name));
        if (listed.Count > 0)
        {
            throw new InvalidDataException($"Not an exported function or an enum constant: {string.Join(", ", listed)}. "
                + "Macros and inline functions need a wrapper in native/.");
        }
    }

    public IReadOnlyList<FunctionDecl> Functions { get; }

    public IReadOnlyList<EnumConstantDecl> Constants { get; }

    public static bool IsInShim(Decl declaration) => declaration.Location.IsFromMainFile;

    public void Dispose()
    {
        unit.Dispose();
        index.Dispose();
    }

    private static T[] Choose<T>(IEnumerable<T> all, HashSet<string> listed) where T : NamedDecl =>
        [.. all.Where(d => listed.Contains(d.Name) || IsInShim(d))
            .DistinctBy(d => d.Name).OrderBy(d => d.Name, StringComparer.Ordinal)];

    private TranslationUnit Parse(string header, string[] compilerFlags)
    {
        var status = CXTranslationUnit.TryParse(
            index, header, compilerFlags, [], CXTranslationUnit_Flags.CXTranslationUnit_SkipFunctionBodies, out var handle);
        if (status != CXErrorCode.CXError_Success)
            throw new InvalidDataException($"Clang could not parse {header}: {status}.");

        // Clang reports success even when a header is missing.
        var errors = handle.DiagnosticSet.Where(d => d.Severity >= CXDiagnosticSeverity.CXDiagnostic_Error)
            .Select(d => d.Format(CXDiagnostic.DefaultDisplayOptions).ToString()).ToArray();
        return errors.Length == 0
            ? TranslationUnit.GetOrCreate(handle)
            : throw new InvalidDataException(string.Join('\n', errors));
    }
}
