using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cli.Reports;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Cli.Terminal;
using RomPetsc.Interop;
using RomPetsc.Numerics.Simd;
using RomPetsc.Output;

namespace RomPetsc.Cli;

/// <summary>
/// What a command found, for summary.json and for standard output: a few lines for people, or with --json the same JSON.
/// </summary>
internal sealed class Summary(Invocation run)
{
    private readonly JsonObject results = [], inputs = [], hashes = [], timings = [];
    private readonly List<string> inputPaths = [];
    private readonly StringBuilder lines = new();

    public static string Version => typeof(Summary).Assembly.GetName().Version!.ToString(3);

    /// <summary>Written on publishing, so that its verdict has the same warnings as the JSON.</summary>
    public ReportPage? Report { get; set; }

    private IEnumerable<string> Arguments =>
        run.PetscArguments.Count == 0 ? run.Words : [.. run.Words, "--", .. run.PetscArguments];

    /// <summary>A key at the top level of the JSON. Numbers that are not finite are written as null, at any depth.</summary>
    public JsonNode? this[string key]
    {
        get => results[key];
        set => results[key] = value;
    }

    public static JsonObject ByName(IEnumerable<string> names, IEnumerable<double> values) =>
        ByName(names.Zip(values.Select(value => (JsonNode)value)));

    public static JsonObject ByName(IEnumerable<(string Name, JsonNode Value)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Name, (JsonNode?)member.Value)));

    public static JsonArray List(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode?)text)]);

    public static JsonArray List(IEnumerable<double> values) => new([.. values.Select(value => (JsonNode?)value)]);

    /// <summary>Records a file that was read, under a role such as "case". Publishing never removes it.</summary>
    public void Input(string role, string path, string? hash)
    {
        inputs[role] = path;
        hashes[role] = hash;
        inputPaths.Add(path);
    }

    public void Timing(string stage, double seconds) => timings[stage + "_seconds"] = seconds;

    /// <summary>A line of the form for people.</summary>
    public void Line(string text = "") => lines.Append(PlainText.OneLine(text).TrimEnd()).Append('\n');

    /// <summary>Indented lines whose cells are aligned in columns.</summary>
    public void Table(IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, PlainText.OneLine))];
        int[] widths =
        [
            .. Enumerable.Range(0, cells.Select(row => row.Length).DefaultIfEmpty().Max())
                .Select(column => cells.Max(row => column < row.Length ? row[column].Length : 0)),
        ];
        foreach (string[] row in cells)
            Line(string.Concat(row.Select((cell, column) => "  " + cell.PadRight(widths[column]))));
    }

    /// <summary>Ends a command that has results: writes report and summary, publishes the folder, and prints.</summary>
    public void Publish(ResultFolder folder)
    {
        if (Report is not null)
        {
            RecordSections.AddSources(
                Report, string.Join(' ', Arguments.Prepend("rompetsc")),
                inputs.Select(each => (each.Key, (string)each.Value!, (string?)hashes[each.Key])));
            Report.Warn(run.Warnings).Write(folder[ReportPage.FileName]);
        }
        byte[] json = ToJson();
        File.WriteAllBytes(folder[ResultFolder.SummaryFile], json);
        foreach (string kept in folder.Publish(inputPaths))
            run.Log.LogWarning("A file had the name of a result. It is kept as {Path}.", kept);
        Line($"Results are in {folder.Folder}");
        Print(() => json);
    }

    /// <summary>Ends a command that has no result folder.</summary>
    public void Print() => Print(ToJson);

    private void Print(Func<byte[]> json)
    {
        if (run.IsRoot)
            StandardStreams.WriteOutput(run.Get(SharedOptions.Json) ? Encoding.UTF8.GetString(json()) : lines.ToString());
    }

    private byte[] ToJson()
    {
        var versions = new JsonObject { ["rompetsc"] = Version, ["dotnet"] = Environment.Version.ToString() };
        if (Petsc.IsRunning)
            (versions["petsc"], versions["slepc"]) = (Petsc.Version, Petsc.SlepcVersion);
        Timing("total", run.ElapsedSeconds);
        return Serialise(
        [
            new("command", run.Command),
            .. results,
            new("warnings", List(run.Warnings)),
            new("arguments", List(Arguments)),
            new("ranks", run.Ranks),
            new("platform", RuntimeInformation.RuntimeIdentifier),
            new("simd_bits", Lanes.Bits),
            new("versions", versions),
            new("inputs", inputs),
            new("hashes", hashes),
            new("timings", timings),
        ]);
    }

    internal static byte[] Serialise(IEnumerable<KeyValuePair<string, JsonNode?>> members)
    {
        using var stream = new MemoryStream();

        // The relaxed encoder leaves accents readable, and still escapes control characters. This text never goes into a page.
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(stream, options))
            WriteMembers(writer, members);
        stream.WriteByte((byte)'\n');
        return stream.ToArray();
    }

    private static void WriteMembers(Utf8JsonWriter writer, IEnumerable<KeyValuePair<string, JsonNode?>> members)
    {
        writer.WriteStartObject();
        foreach ((string key, JsonNode? value) in members)
        {
            writer.WritePropertyName(key);
            Write(writer, value);
        }
        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, JsonNode? node)
    {
        switch (node)
        {
            case JsonObject members:
                WriteMembers(writer, members);
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (JsonNode? item in items)
                    Write(writer, item);
                writer.WriteEndArray();
                break;
            case JsonValue value when !value.TryGetValue(out double number) || double.IsFinite(number):
                value.WriteTo(writer);
                break;
            default:
                writer.WriteNullValue();
                break;
        }
    }
}
