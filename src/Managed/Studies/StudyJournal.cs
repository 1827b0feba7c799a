using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Studies.Campaigns;
using static System.FormattableString;

namespace RomPetsc.Studies;

/// <summary>What a study keeps of one prediction.</summary>
internal sealed record Evaluation(double[] Values, string Status = "", string Message = "");

/// <summary>
/// Keeps a study's predictions on disk. A study is deterministic, so one that resumes starts again from the top, and finds here
/// what it has asked for before. Any number of threads may use it.
/// </summary>
internal sealed class StudyJournal : IDisposable
{
    public const string FileName = "study-progress.bin";

    /// <summary>Changes whenever the layout does, or the meaning of what a study keeps.</summary>
    /// <remarks>In format 1, a design kept each quantity's error of the reduction alone.</remarks>
    private const int CurrentFormat = 2;

    private const double SecondsBetweenWrites = 0.25;

    private readonly Dictionary<UInt128, Evaluation> earlier = [];
    private readonly Lock gate = new();
    private readonly Stopwatch sinceWrite = Stopwatch.StartNew();
    private readonly ResultFolder? results;
    private readonly BinaryWriter? file;

    /// <summary>Takes up the journal that is staged in the folder, if there is one. Without a folder, nothing is kept.</summary>
    /// <param name="results">Where it is staged.</param>
    /// <param name="settings">All that the results depend on, each under the name that a message gives it.</param>
    public StudyJournal(ResultFolder? results, Dictionary<string, string> settings)
    {
        this.results = results;
        if (results is null)
            return;
        string path = results[FileName];
        if (!File.Exists(path))
        {
            Directory.Delete(results.Staging, recursive: true);
            Directory.CreateDirectory(results.Staging);
            AtomicFile.Write(path, stream => stream.Write(Framed(writer => WriteHeader(writer, settings))));
        }
        long length = Read(path, settings, results.Folder);
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 1 << 16);
        stream.SetLength(length);
        stream.Seek(0, SeekOrigin.End);
        file = new BinaryWriter(stream);
    }

    public static StudyJournal None { get; } = new(null, []);

    /// <summary>How many predictions an interrupted run has left.</summary>
    public int Resumed => earlier.Count;

    /// <summary>The settings that every study has.</summary>
    public static Dictionary<string, string> Settings(string command, string digest, IEnumerable<Parameter> parameters, int seed)
    {
        var settings = new Dictionary<string, string>
        {
            ["the command"] = command,
            ["the model's digest"] = digest,
            ["--seed"] = Invariant($"{seed}"),
        };
        foreach (Parameter parameter in parameters)
            settings[$"the value of {parameter.Name}"] = parameter.Varies ? "its range" : Invariant($"{parameter.Value}");
        return settings;
    }

    /// <summary>The result of a function at a point. The functions of one study differ in name.</summary>
    public Evaluation Recall(string function, double[] point, Func<Evaluation> evaluate)
    {
        if (file is null)
            return evaluate();
        UInt128 key = MemoryMarshal.Read<UInt128>(
            SHA256.HashData([.. MemoryMarshal.AsBytes(function.AsSpan()), .. MemoryMarshal.AsBytes(point.AsSpan())]));
        if (earlier.TryGetValue(key, out Evaluation? known))
            return known;
        Evaluation found = evaluate();
        byte[] record = Framed(writer =>
        {
            writer.Write(MemoryMarshal.AsBytes([key]));
            writer.Write(found.Values.Length);
            writer.Write(MemoryMarshal.AsBytes(found.Values.AsSpan()));
            writer.Write(found.Status);
            writer.Write(found.Message);
        });
        lock (gate)
        {
            file.Write(record);
            results!.KeepUnfinished = true;
            if (sinceWrite.Elapsed.TotalSeconds >= SecondsBetweenWrites)
            {
                file.Flush();
                sinceWrite.Restart();
            }
        }
        return found;
    }

    /// <summary>Removes the journal, once the results stand.</summary>
    public void Finish()
    {
        Dispose();
        if (results is null)
            return;
        File.Delete(results[FileName]);
        results.KeepUnfinished = false;
    }

    public void Dispose() => FileErrors.TidyUp(() => file?.Dispose());

    private static void WriteHeader(BinaryWriter writer, Dictionary<string, string> settings)
    {
        writer.Write(CurrentFormat);
        writer.Write(settings.Count);
        foreach (var (name, value) in settings)
        {
            writer.Write(name);
            writer.Write(value);
        }
    }

    /// <summary>A record's length, its bytes and their checksum.</summary>
    private static byte[] Framed(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using (var writer = new BinaryWriter(stream))
            write(writer);
        byte[] bytes = stream.ToArray();
        return [.. BitConverter.GetBytes(bytes.Length), .. bytes, .. BitConverter.GetBytes(Checksum(bytes))];
    }

    private static ulong Checksum(byte[] bytes) => BitConverter.ToUInt64(SHA256.HashData(bytes));

    /// <summary>Null at the end, or at a record that was cut short or is damaged.</summary>
    private static BinaryReader? Next(BinaryReader reader, long fileLength)
    {
        long room = fileLength - reader.BaseStream.Position - sizeof(int) - sizeof(ulong);
        if (room < 0 || reader.ReadInt32() is not (>= 0 and int length) || length > room)
            return null;
        byte[] bytes = reader.ReadBytes(length);
        return reader.ReadUInt64() == Checksum(bytes) ? new BinaryReader(new MemoryStream(bytes)) : null;
    }

    /// <summary>Gives the length of the part that is whole.</summary>
    private long Read(string path, Dictionary<string, string> settings, string folder)
    {
        InputException Refusal(string cause) =>
            new(new Diagnostic(new Origin(path), cause, "Leave out --resume to start again."));

        using var reader = new BinaryReader(File.OpenRead(path));
        long fileLength = reader.BaseStream.Length;
        BinaryReader header = Next(reader, fileLength) ?? throw Refusal("The record of the interrupted run is damaged.");
        if (header.ReadInt32() is not (>= 1 and <= CurrentFormat) and int format)
            throw Refusal($"Another release wrote this record, in format {format}; this one reads up to format {CurrentFormat}.");
        var saved = Enumerable.Range(0, header.ReadInt32()).ToDictionary(_ => header.ReadString(), _ => header.ReadString());
        CampaignProgress.RequireSame(saved, settings, folder);

        long whole = reader.BaseStream.Position;
        for (; Next(reader, fileLength) is { } record; whole = reader.BaseStream.Position)
        {
            UInt128 key = MemoryMarshal.Read<UInt128>(record.ReadBytes(16));
            double[] values = new double[record.ReadInt32()];
            record.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            earlier[key] = new Evaluation(values, record.ReadString(), record.ReadString());
        }
        return whole;
    }
}
