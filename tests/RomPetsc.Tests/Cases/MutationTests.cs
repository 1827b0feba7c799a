using System.Text;
using System.Text.RegularExpressions;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Cases;

/// <summary>Damaged files end in a result or an <see cref="InputException"/>. Each trial is seeded by its number.</summary>
public partial class MutationTests
{
    private const int Trials = 2000;
    private const string Table = "Heater\n\ntime;power;\"a \"\"note\"\"\"\n0;1,5;on\n500;1.200,5;\n1000;3e2;\"two\nlines\"\n";

    private static readonly string[] Pieces =
    [
        "", "0", "-1", "1e308", "-1e308", "5e-324", "nan", "inf", "99999999999999999999", "true", "1979-05-27", "[]", "[[]]",
        "{}", "[1, 2]", "[1, 2, 3]", "{ a = 1 }", "\"\"", "\"E\"", "\"1/0\"", "\"x\"", "\"t\"", "\"\\u0000\"",
        "\"", "\"\"\"", "'", "[", "]", "{", "}", "(", ")", ",", ";", ".", "=", "#", "# ", "\\", "\n", "\t", " ", "é", "😀", "\0",
        "sep=", "```",
    ];

    private static readonly string Rich = CaseText.With(
        "steps = 10", "steps = 10\nfirst_step = 1",
        "[parameters]", """
            [parameters]
            k = { range = [1, 2], scale = "log", distribution = "normal", mean = 1, standard_deviation = 1 }
            """,
        "[initial]", "[initial]\nstress = [-1e6, \"-1e6 * k\", \"-1e6 * y\", 0]",
        "[materials.clay]", """
            [materials.clay]
            law = "transversely_isotropic"
            young_modulus_normal = 4e9
            poisson_ratio_normal = 0.2
            shear_modulus_normal = 2e9
            bedding_normal = [0, 1]
            heat_source = { file = "load.csv", column = "power", scale = "k" }
            """) + """
        traction = [{ table = [[0, 1e5], [9, "E"]] }, { times = [0], values = [0], interpolation = "step" }]
        [sources.s]
        position = [0, 0]
        heat = "max(1, k^2) * exp(-t / 9)"
        [quantities.q]
        field = "T"
        probe = "wall"
        [training]
        snapshot_steps = 4
        """;

    [Fact]
    public void Damaged_cases_are_read_or_refused()
    {
        using var scratch = new Scratch();
        scratch.Write("load.csv", Table);
        Survive(Rich, bytes =>
        {
            File.WriteAllBytes(scratch["case.toml"], bytes);
            CaseDefinition read = CaseReader.Read(scratch["case.toml"], new Findings());
            Assert.DoesNotContain(CaseValue.All(read), value => value.Formula == Formula.Unreadable);
            Assert.All(
                read.Times.Zip(read.Times.Skip(1)),
                step => Assert.True(step.Second > step.First && double.IsFinite(step.Second)));
            Assert.Equal(CaseFingerprint.Of(read), CaseFingerprint.Of(CaseReader.Read(read.Source)));
        });
    }

    [Fact]
    public void Damaged_load_tables_are_read_or_refused() => Survive(Table, bytes =>
    {
        using TextReader reader = TextFile.Open(new MemoryStream(bytes));
        var tables = new Dictionary<string, string> { ["load.csv"] = reader.ReadToEnd() };
        string text = bytes.Length % 2 == 0 ? Rich : Rich.Replace("column = \"power\", ", "");
        Formula load = CaseReader.Read(new CaseSource("case.toml", text, tables)).Materials[0].HeatSource;
        Assert.True(double.IsFinite(load.Evaluate([1, 5e9], time: 700)));
    });

    private static void Survive(string original, Action<byte[]> read)
    {
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] bytes = Mutate(original, new Random(trial));
            Exception error = Record.Exception(() => read(bytes));
            Assert.True(
                error is null or InputException { Message.Length: > 0 },
                $"Trial {trial}: {error}\n{Encoding.UTF8.GetString(bytes)}");
            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, Trials / 50, Trials - Trials / 50);
    }

    private static byte[] Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            string piece = Pieces[random.Next(Pieces.Length)];
            int at = random.Next(text.Length), kind = random.Next(8);
            MatchCollection matches = (kind < 4 ? Value() : Line()).Matches(text);
            Match part = matches.Count > 0 ? matches[random.Next(matches.Count)] : Match.Empty;
            text = kind switch
            {
                < 4 => text.Remove(part.Index, part.Length).Insert(part.Index, piece),
                4 => text.Remove(part.Index, part.Length),
                5 => text.Insert(text.LastIndexOf('\n', at) + 1, part.Value),
                6 => text.Insert(at, piece),
                _ => text.Remove(at, random.Next(2) == 0 ? 1 : text.Length - at),
            };
        }
        byte[] bytes = (random.Next(10) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
        if (bytes.Length > 0 && random.Next(10) == 0)
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        return bytes;
    }

    [GeneratedRegex("""(?<== )(\[.*\]|\{.*\})|"[^"\n]*"|-?\d[\d.e-]*""")]
    private static partial Regex Value();

    [GeneratedRegex(".*\n")]
    private static partial Regex Line();
}
