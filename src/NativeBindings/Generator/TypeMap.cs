using ClangSharp.Interop;
using static ClangSharp.Interop.CXTypeKind;

namespace RomPetsc.Generator;

/// <summary>Spells C types in C#, in a way that holds for every build of PETSc, and notes which must be declared.</summary>
internal sealed class TypeMap
{
    /// <summary>Structs that are only ever pointed to.</summary>
    public SortedSet<string> Handles { get; } = new(StringComparer.Ordinal);

    public SortedSet<string> Enums { get; } = new(StringComparer.Ordinal);

    public string Spell(CXType type, bool pointedTo = false) => type.kind switch
    {
        CXType_Elaborated => Spell(type.NamedType, pointedTo),
        CXType_Typedef => SpellTypedef(type, pointedTo),
        CXType_Pointer when type.PointeeType.CanonicalType.kind == CXType_FunctionProto => Spell(type.PointeeType),
        CXType_Pointer => Spell(type.PointeeType, pointedTo: true) + "*",
        CXType_IncompleteArray or CXType_ConstantArray => Spell(type.ArrayElementType, pointedTo: true) + "*",
        CXType_FunctionProto => $"delegate* unmanaged<{string.Join(", ", Signature(type).Select(part => Spell(part)))}>",
        CXType_Record when pointedTo => Note(Handles, type),
        CXType_Enum => Note(Enums, type),
        CXType_Void => "void",
        CXType_Char_S or CXType_Char_U => "byte",
        CXType_Int => "int",
        CXType_Double => "double",
        _ => throw new InvalidDataException($"The type '{type}' has no portable binding. Wrap its function in native/."),
    };

    private static IEnumerable<CXType> Signature(CXType function) =>
        Enumerable.Range(0, function.NumArgTypes).Select(i => function.GetArgType((uint)i)).Append(function.ResultType);

    private static string Note(SortedSet<string> names, CXType type)
    {
        string name = type.Declaration.Spelling.ToString();
        names.Add(name);
        return name;
    }

    private string SpellTypedef(CXType type, bool pointedTo) => type.Declaration.Spelling.ToString() switch
    {
        // An argument fills a 64-bit register or stack slot at either width; in memory the width matters.
        "PetscInt" => pointedTo ? "PetscInt" : "long",
        "MPI_Comm" => "MPI_Comm",
        "PetscErrorCode" => "int",
        "size_t" => "nuint",
        _ => Spell(type.Declaration.TypedefDeclUnderlyingType, pointedTo),
    };
}
