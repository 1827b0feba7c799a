using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Studies;

/// <summary>Runs a model at the points that a study has drawn, and keeps every one of them in samples.csv.</summary>
internal sealed class Sweep(ReducedModel model, StudyQuantities quantities)
{
    private readonly Dictionary<QuantityOfInterest, double> largestErrors = [];

    public Tally Tally { get; } = new();

    /// <summary>The largest total error of a quantity among the samples, in its own unit.</summary>
    public double ErrorOf(QuantityOfInterest quantity) => largestErrors.GetValueOrDefault(quantity, double.NaN);

    /// <summary>Hands on each point's quantities and history in the points' order. A failure has NaN and no history.</summary>
    public void Run(
        IEnumerable<double[]> points, string path, int threads, IProgressTask progress, Action<double[], History?> take)
    {
        var table = new SampleTable(model.Case.Parameters, quantities.All, []);
        using var csv = CsvWriter.Create(path);
        csv.WriteRow(table.Header);
        long sample = 0;
        OrderedWork.Run(points, threads, () => new Finished(), NewWorker, finished =>
        {
            History? history = finished.Outcome.History;
            table.WriteRow(csv, ++sample, finished.Parameters, finished.Outcome, finished.Peaks, []);
            Tally.Add(sample, finished.Outcome, model.Tolerance);
            ErrorParts[] errors = history is null ? [] : ModelError.OfQuantities(history, quantities.All);
            foreach (var (quantity, error) in quantities.All.Zip(errors))
                largestErrors[quantity] = double.MaxNumber(ErrorOf(quantity), error.Total);
            take([.. quantities.All.Select((_, index) => finished.Peaks?[index].Value ?? double.NaN)], history);
            progress.Advance(sample);
        });
    }

    private Action<double[], Finished> NewWorker()
    {
        var runner = new SampleRunner(model, extrapolate: false);
        return (parameters, finished) =>
        {
            (finished.Parameters, finished.Outcome) = (parameters, runner.Run(parameters));
            finished.Peaks = finished.Outcome.History is { } history ? quantities.Read(history) : null;
        };
    }

    private sealed class Finished
    {
        public double[] Parameters { get; set; } = [];

        public SampleOutcome Outcome { get; set; } = new(SampleStatus.Ok);

        public Peak[]? Peaks { get; set; }
    }
}
