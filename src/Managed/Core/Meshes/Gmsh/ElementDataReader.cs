using RomPetsc.Collectives;
using RomPetsc.Input;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>Reads the <c>$ElementData</c> of some names, which is laid out alike in all versions of the format.</summary>
internal sealed class ElementDataReader(GmshScanner scanner, IReadOnlyList<string> wanted, ICommunicator ranks)
{
    private const int MostTags = 100;

    /// <summary>Of the elements that this rank is the <see cref="Mesh.KeeperOf"/>.</summary>
    public Dictionary<long, double>[] Values { get; } = [.. wanted.Select(_ => new Dictionary<long, double>())];

    /// <summary>Of all the sections so far.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Reads a section, short of its end mark; false if it is not wanted, and the rest is to be skipped.</summary>
    public bool ReadSection()
    {
        if (wanted.Count == 0 || scanner.TextCount("names", MostTags) is not (> 0 and int strings))
            return false;
        string name = ReadString();
        if (!Names.Contains(name))
            Names.Add(name);
        if (wanted.ToList().IndexOf(name) is not (>= 0 and int column))
            return false;
        for (int skipped = 1; skipped < strings; skipped++)
            ReadString();
        for (int reals = scanner.TextCount("real tags", MostTags); reals > 0; reals--)
            scanner.Word();
        int[] tags = [.. Enumerable.Range(0, scanner.TextCount("integer tags", MostTags)).Select(_ => scanner.TextInt("a tag"))];
        if (tags is not [_, int components, int count, ..])
            throw scanner.Error($"The data '{TextFile.Excerpt(name)}' does not say how many values it has.");
        if (components != 1)
        {
            throw scanner.Error(
                $"The data '{TextFile.Excerpt(name)}' has {components} components in each cell.", "Save each as a scalar view.");
        }
        ReadValues(name, scanner.Checked(count, "values", MeshLimits.Elements), Values[column]);
        return true;
    }

    /// <summary>
    /// Collective. An element that is written more than once goes by its first number, but Gmsh saves its data under the last.
    /// </summary>
    public void CopyToFirstTags((long First, long Later)[] repeated)
    {
        long[] later = Array.ConvertAll(repeated, tags => tags.Later);
        foreach (Dictionary<long, double> values in Values)
        {
            (bool IsGiven, double Value)[] answers = new Scatter(ranks, Array.ConvertAll(later, tag => Mesh.KeeperOf(tag, ranks)))
                .Ask(later, tag => (values.TryGetValue(tag, out double value), value));
            (long Tag, double Value)[] found =
                [.. from each in repeated.Zip(answers) where each.Second.IsGiven select (each.First.First, each.Second.Value)];
            var toKeepers = new Scatter(ranks, Array.ConvertAll(found, each => Mesh.KeeperOf(each.Tag, ranks)));
            foreach (var (tag, value) in toKeepers.Forward(found))
                values.TryAdd(tag, value);
        }
    }

    private void ReadValues(string name, int count, Dictionary<long, double> values)
    {
        scanner.BeginData();
        for (; count > 0; count--)
        {
            scanner.BeginRecord();
            long tag = scanner.OldTag("an element's number");
            double value = scanner.Real("an element's value");
            if (Mesh.KeeperOf(tag, ranks) == ranks.Rank && !values.TryAdd(tag, value))
            {
                throw scanner.Error(
                    $"The data '{TextFile.Excerpt(name)}' has a second value for the element {tag}.",
                    "Keep one time step of it, and give each view a name of its own.");
            }
            scanner.EndRecord("an element's value");
        }
    }

    /// <summary>It stands on a line of its own, in quotes or not.</summary>
    private string ReadString()
    {
        string start = System.Text.Encoding.UTF8.GetString(scanner.Word()), line = (start + scanner.RestOfLine()).Trim();
        return line is ['"', .. var quoted, '"'] ? quoted.Trim() : line;
    }
}
