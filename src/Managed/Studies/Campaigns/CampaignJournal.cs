using System.Diagnostics;
using RomPetsc.Output;

namespace RomPetsc.Studies.Campaigns;

/// <summary>
/// The growing result files of a campaign, and the record from which it resumes. Waiting for the disk is left to a task of
/// its own, so that the threads that predict never do.
/// </summary>
internal sealed class CampaignJournal : IDisposable
{
    // A record is saved after each tenth of the time so far, within these bounds in seconds.
    private const double LeastInterval = 0.25, MostInterval = 10;

    private readonly string recordPath;
    private readonly Dictionary<string, FileStream> files = [];
    private readonly CampaignProgress start;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Task saving = Task.CompletedTask;
    private double due = LeastInterval;

    /// <summary>
    /// Takes up the record in the folder, if there is one whose files are whole; otherwise starts the files anew.
    /// </summary>
    public CampaignJournal(
        ResultFolder results, Dictionary<string, string> settings, Dictionary<string, IEnumerable<string>> headers)
    {
        recordPath = results[CampaignProgress.FileName];
        CampaignProgress? saved = CampaignProgress.Read(recordPath);
        CampaignProgress.RequireSame(saved?.Settings ?? [], settings, results.Folder);
        if (saved is not null && headers.Keys.All(name => saved.Lengths.TryGetValue(name, out long length)
            && new FileInfo(results[name]) is { Exists: true } file && file.Length >= length))
        {
            start = saved with { Settings = settings };
        }
        else
        {
            Directory.Delete(results.Staging, recursive: true);
            Directory.CreateDirectory(results.Staging);
            foreach (var (name, header) in headers)
            {
                using var csv = CsvWriter.Create(results[name]);
                csv.WriteRow(header);
            }
            var lengths = headers.Keys.ToDictionary(name => name, name => new FileInfo(results[name]).Length);
            start = new CampaignProgress(CampaignProgress.CurrentFormat, settings, 0, 0, lengths, new Tally(), 0);
        }
        foreach (string name in headers.Keys)
        {
            files[name] = new FileStream(results[name], FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 1 << 18);
            files[name].SetLength(start.Lengths[name]);
            files[name].Seek(0, SeekOrigin.End);
        }
        Tally = start.Tally.Copy();
    }

    /// <summary>Where this run began; at sample 0 unless it resumes another.</summary>
    public CampaignProgress Start => start;

    public Tally Tally { get; }

    /// <summary>Including the runs that this one resumes.</summary>
    public double Seconds => start.Seconds + clock.Elapsed.TotalSeconds;

    public void Append(string file, ReadOnlySpan<byte> rows) => files[file].Write(rows);

    /// <summary>Says that all of this sample has been appended and tallied.</summary>
    public void Complete(SampleRow sample)
    {
        double now = clock.Elapsed.TotalSeconds;
        if (now < due || !saving.IsCompleted)
            return;
        due = now + Math.Clamp(now / 10, LeastInterval, MostInterval);
        Flush();
        CampaignProgress reached = start with
        {
            LastSample = sample.Number,
            Checksum = sample.Checksum,
            Lengths = files.ToDictionary(file => file.Key, file => file.Value.Position),
            Tally = Tally.Copy(),
            Seconds = Seconds,
        };
        saving = Task.Run(() =>
        {
            FlushToDisk();
            reached.Write(recordPath);
        });
    }

    /// <summary>Leaves the results alone in the folder. The record goes last, so that a stop before then costs little.</summary>
    public void Finish()
    {
        Flush();
        FlushToDisk();
        Dispose();
        File.Delete(AtomicFile.PartialOf(recordPath));
        File.Delete(recordPath);
    }

    public void Dispose()
    {
        // Whatever fails here lies beyond the last record, and would hide the error that ended the run.
        Task.WaitAny(saving);
        foreach (FileStream file in files.Values)
            FileErrors.TidyUp(file.Dispose);
    }

    private void Flush()
    {
        saving.GetAwaiter().GetResult();
        foreach (FileStream file in files.Values)
            file.Flush();
    }

    private void FlushToDisk()
    {
        foreach (FileStream file in files.Values)
            AtomicFile.FlushToDisk(file.Name);
    }
}
