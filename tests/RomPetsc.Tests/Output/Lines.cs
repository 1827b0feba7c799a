using System.Globalization;

namespace RomPetsc.Tests.Output;

/// <summary>The rows of a lines.csv.</summary>
internal static class Lines
{
    /// <summary>Those of one line, each with its numbers by column.</summary>
    public static Dictionary<string, double>[] In(string folder, string line)
    {
        string[][] rows = [.. File.ReadLines(Path.Combine(folder, "lines.csv")).Select(row => row.Split(','))];
        return [.. rows.Where(row => row[0] == line).Select(row => rows[0].Zip(row).Skip(1)
            .ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)))];
    }
}
