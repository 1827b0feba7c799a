using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Input;
using RomPetsc.Meshes;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Soundness;

/// <summary>What a command left in its folder.</summary>
internal sealed record Result(string Folder)
{
    public JsonNode Summary { get; } = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "summary.json")));

    /// <summary>All but that of the error in time, which cases of a few steps deserve, and those that a model repeats.</summary>
    public string[] Warnings => [.. Summary["warnings"].AsArray().GetValues<string>()
        .Where(warning => !Regex.IsMatch(warning, "^(The time steps leave|From the model's training)"))];

    public string Verdict => new ParsedPage(File.ReadAllText(Path.Combine(Folder, "report.html"))).VerdictKind;

    /// <summary>The last value of a column of probes.csv.</summary>
    public double this[string column]
    {
        get
        {
            string[] lines = File.ReadAllLines(Path.Combine(Folder, "probes.csv"));
            return double.Parse(lines[^1].Split(',')[Array.IndexOf(lines[0].Split(','), column)], CultureInfo.InvariantCulture);
        }
    }

    public double Peak(string quantity) => (double)Summary["quantities"][quantity]["value"];

    /// <summary>The number that follows these words in the one warning that has them.</summary>
    public double NumberAfter(string words)
    {
        string warning = Assert.Single(Warnings, each => each.Contains(words, StringComparison.Ordinal));
        return double.Parse(
            Regex.Match(warning, words + @" (-?[\d.]+(E[+-]\d+)?)").Groups[1].Value, CultureInfo.InvariantCulture);
    }
}

/// <summary>Runs cases that invite a wrong answer, from the folder "inputs", and variations of them.</summary>
[Trait("Category", "Petsc")]
public abstract class SoundnessTest : IDisposable
{
    private int files;

    private protected Scratch Scratch { get; } = new();

    /// <summary>The folder of tests that holds the "inputs".</summary>
    protected virtual string Inputs => "Soundness";

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string Input(string file) => Path.Combine(Checkout.Root, "tests", "RomPetsc.Tests", Inputs, "inputs", file);

    /// <summary>Copies an input, replacing each text of a pair by the next. An empty text appends.</summary>
    protected string Case(string name, params string[] edits)
    {
        string path = Input(name + ".toml");
        string text = File.ReadAllText(path);
        foreach (string[] edit in edits.Chunk(2))
        {
            Assert.Contains(edit[0], text, StringComparison.Ordinal);
            text = edit[0].Length == 0 ? $"{text}\n{edit[1]}\n" : text.Replace(edit[0], edit[1], StringComparison.Ordinal);
        }
        return Scratch.Write($"case{files++}.toml", Regex.Replace(
            text, "\"(\\w+\\.msh)\"", mesh => $"'{Path.Combine(Path.GetDirectoryName(path), mesh.Groups[1].Value)}'"));
    }

    protected static void Near(double expected, double actual, double share) =>
        Assert.Equal(expected, actual, share * Math.Abs(expected));

    /// <summary>What 'check' warns of, without a process.</summary>
    protected static string[] WarningsOf(string path)
    {
        var findings = new Findings();
        CaseDefinition definition = CaseReader.Read(path, findings);
        Binding binding = Domain.Bind(definition, MeshReader.Read(definition.Mesh.Path), findings).Binding;
        return [.. findings.Warnings.Concat(MissedLoads.Find(definition, TimedLoad.Of(binding), binding.Samples.Nominal))
            .Select(warning => warning.ToString())];
    }

    private protected Result Solve(string path, int ranks = 0) => Run(ranks, "solve", path, "--fields", "0");

    private protected Result Run(int ranks, params string[] arguments)
    {
        string folder = Scratch[$"results{files++}"];
        new Tool { Ranks = ranks }.Run([.. arguments, "--out", folder, "--threads", "1"]).Expect(0);
        return new Result(folder);
    }
}
