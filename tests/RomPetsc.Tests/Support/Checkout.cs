namespace RomPetsc.Tests.Support;

/// <summary>Paths in the source tree that the tests were built from.</summary>
internal static class Checkout
{
    /// <summary>A folder of other projects' meshes, for the tests that read them. Null where there is none.</summary>
    public static string OtherMeshes { get; } = Environment.GetEnvironmentVariable("ROMPETSC_TEST_MESHES");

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
