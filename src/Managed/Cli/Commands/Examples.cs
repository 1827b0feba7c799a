using System.Text;
using System.Text.RegularExpressions;
using RomPetsc.Input;

namespace RomPetsc.Cli.Commands;

/// <summary>The files of examples/, which the build puts inside the program.</summary>
internal static class Examples
{
    public const string Default = "starter";

    private const string Prefix = "examples/";

    public static IEnumerable<string> Names =>
        Files.Where(file => Path.GetExtension(file) == ".toml").Select(file => Path.ChangeExtension(file, null))
            .Order(StringComparer.Ordinal);

    private static IEnumerable<string> Files => typeof(Examples).Assembly.GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal)).Select(resource => resource[Prefix.Length..]);

    /// <summary>
    /// The example's case, then the files that it names and its geometry, all renamed and referring to their new names.
    /// </summary>
    public static IReadOnlyList<(string File, byte[] Content)> Copy(string example, string name)
    {
        string found = Names.FirstOrDefault(known => known.Equals(example, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"There is no example '{example}'. {Spelling.Suggest(example, Names)}");
        string text = Encoding.UTF8.GetString(Read(found + ".toml"));
        string[] named = [.. Files.Where(file => text.Contains($"\"{file}\"", StringComparison.Ordinal))];
        string[] geometries = [.. named.Select(file => Path.ChangeExtension(file, ".geo")).Intersect(Files)];
        string[] files = [found + ".toml", .. named, .. geometries];

        string Renamed(string file) => Path.GetExtension(file) == ".csv" ? $"{name}-{file}" : name + Path.GetExtension(file);
        byte[] Content(string file) => Path.GetExtension(file) is ".toml" or ".geo"
            ? Encoding.UTF8.GetBytes(Regex.Replace(
                Encoding.UTF8.GetString(Read(file)), string.Join('|', files.Select(Regex.Escape)), match => Renamed(match.Value)))
            : Read(file);
        return [.. files.Select(file => (Renamed(file), Content(file)))];
    }

    private static byte[] Read(string file)
    {
        using Stream stream = typeof(Examples).Assembly.GetManifestResourceStream(Prefix + file)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
