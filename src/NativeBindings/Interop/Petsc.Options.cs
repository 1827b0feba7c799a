namespace RomPetsc.Interop;

// PETSc's options database. Names start with a dash, as in "-pc_type".
internal static unsafe partial class Petsc
{
    private static readonly HashSet<string> Defaults = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null if the option is not set, and empty if it has no value.</summary>
    public static string? GetOption(string name)
    {
        RequireRunning();
        using var text = new NativeText(name);
        byte* value = null;
        PetscBool isSet = default;
        Check(PetscOptionsFindPair(null, null, text, &value, &isSet));
        return isSet == PetscBool.PETSC_FALSE ? null : NativeText.Read(value);
    }

    /// <summary>Sets an option unless the user has. An earlier default is replaced.</summary>
    public static void SetDefaultOption(string name, string? value)
    {
        if (GetOption(name) is not null && !Defaults.Contains(name))
            return;
        using NativeText nativeName = new(name), nativeValue = new(value);
        Check(PetscOptionsSetValue(null, nativeName, nativeValue));
        Defaults.Add(name);
    }

    /// <summary>Removes an option, whoever set it.</summary>
    public static void ClearOption(string name)
    {
        RequireRunning();
        using var text = new NativeText(name);
        Check(PetscOptionsClearValue(null, text));
        Defaults.Remove(name);
    }

    /// <summary>Removes every default and keeps the user's options, so that one solver's choices do not reach the next.</summary>
    public static void ClearDefaultOptions()
    {
        foreach (string name in Defaults.ToArray())
            ClearOption(name);
    }

    private static void AddOptions(IReadOnlyList<string> options)
    {
        if (options.Count == 0)
            return;
        Check(PetscOptionsInsertArgs(null, options.Count, NativeText.Arguments(options)));
        Defaults.ExceptWith(options);
    }
}
