namespace RomPetsc.Tests.Support;

/// <summary>Paths in the source tree that the tests were built from.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string Example(string file) => Path.Combine(Root, "examples", file);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "RomPetsc.sln")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
