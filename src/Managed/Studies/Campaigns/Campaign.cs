using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Studies.Campaigns;

/// <summary>Predicts at every row of a file of samples, and streams samples.csv and probes.csv in the rows' order.</summary>
/// <param name="file">The model.</param>
/// <param name="samples">The input.</param>
/// <param name="columns">Of probes.csv; null leaves the file out.</param>
/// <param name="shard">Which rows to take.</param>
/// <param name="extrapolate">Whether rows may leave the trained ranges.</param>
internal sealed class Campaign(
    ModelFile file, SampleFile samples, IReadOnlyList<ProbeColumn>? columns, Shard shard, bool extrapolate)
{
    private readonly ReducedModel model = file.Model;
    private readonly ProbeRows? probes = columns is null ? null : new ProbeRows(file.Model.Case.Times, columns);
    private readonly SampleTable table =
        new(file.Model.Case.Parameters, file.Model.Case.Quantities, samples.Labels);

    /// <summary>
    /// Goes on from what is staged in the folder, if anything. Gives the samples done, and how many were resumed.
    /// </summary>
    public (Tally Tally, long Resumed, double Seconds) Run(ResultFolder results, int threads, IProgressSink sink)
    {
        var headers = new Dictionary<string, IEnumerable<string>> { [SampleTable.FileName] = table.Header };
        if (probes is not null)
            headers[ProbeTable.FileName] = probes.Header;
        using var journal = new CampaignJournal(results, Settings(), headers);
        long resumed = journal.Tally.Count, done = 0;
        table.ErrorColumns = journal.Start.Format - 1;
        long expected = (samples.ExpectedRows + shard.Count - shard.Number) / shard.Count;
        string title = resumed > 0 ? Invariant($"Samples after the first {resumed}") : "Samples";
        using IProgressTask progress = sink.Begin(title, Math.Max(0, expected - resumed));
        OrderedWork.Run(Remaining(journal.Start), threads, () => new Finished(probes?.MostBytes ?? 0), NewWorker, finished =>
        {
            journal.Append(SampleTable.FileName, finished.Row);
            if (probes is not null)
                journal.Append(ProbeTable.FileName, finished.Probes.AsSpan(0, finished.ProbeBytes));
            journal.Tally.Add(finished.Sample.Number, finished.Outcome, model.Tolerance);
            journal.Complete(finished.Sample);
            results.KeepUnfinished = true;
            progress.Advance(++done);
        });
        journal.Finish();
        return (journal.Tally, resumed, journal.Seconds);
    }

    private Dictionary<string, string> Settings()
    {
        var settings = new Dictionary<string, string>
        {
            ["the model's digest"] = file.Digest,
            ["--shard"] = shard.ToString(),
            ["--extrapolate"] = extrapolate ? "on" : "off",
            ["--no-probes"] = columns is null ? "on" : "off",
        };
        if (columns is not null)
            settings["--columns"] = Invariant($"{columns.Count} columns ({Digest.Of(columns.Select(column => column.Name))})");
        if (samples.Sha256 is not null)
            settings["the SHA-256 of the samples file"] = samples.Sha256;
        foreach (int index in samples.Constant)
            settings[$"the value of {model.Case.Parameters[index].Name}"] = Invariant($"{samples.Defaults[index]}");
        return settings;
    }

    /// <summary>The rows that were done are read again, which is the only way to know that a pipe brings the same ones.</summary>
    private IEnumerable<SampleRow> Remaining(CampaignProgress start)
    {
        bool same = start.LastSample == 0;
        foreach (SampleRow row in samples.Rows())
        {
            if (row.Number == start.LastSample)
                same = row.Checksum == start.Checksum;
            else if (row.Number > start.LastSample && !same)
                break;
            else if (same && shard.Holds(row.Number))
                yield return row;
        }
        if (!same)
        {
            throw new InputException(new Diagnostic(
                new Origin(samples.Name),
                Invariant($"The run cannot be resumed, since the input has changed within its first {start.LastSample} samples."),
                CampaignProgress.StartAgain));
        }
    }

    private Action<SampleRow, Finished> NewWorker()
    {
        var runner = new SampleRunner(model, extrapolate);
        var text = new MemoryStream();
        var csv = new CsvWriter(text);
        return (sample, finished) =>
        {
            var (parameters, problem) = samples.ParametersOf(sample.Cells);
            SampleOutcome outcome = problem is null ? runner.Run(parameters) : new(SampleStatus.Unreadable, problem);
            text.SetLength(0);
            table.WriteRow(csv, sample.Number, parameters, outcome, outcome.History?.Peaks, samples.LabelsOf(sample.Cells));
            csv.Flush();
            (finished.Sample, finished.Outcome, finished.Row) = (sample, outcome with { History = null }, text.ToArray());
            finished.ProbeBytes = outcome.History is { } history
                ? probes?.Write(sample.Number, history, finished.Probes) ?? 0
                : 0;
        };
    }

    /// <summary>A sample as text, waiting for its turn to be written.</summary>
    private sealed class Finished(int room)
    {
        public SampleRow Sample { get; set; }

        public SampleOutcome Outcome { get; set; } = new(SampleStatus.Ok);

        public byte[] Row { get; set; } = [];

        public byte[] Probes { get; } = GC.AllocateUninitializedArray<byte>(room);

        public int ProbeBytes { get; set; }
    }
}
