using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Uncertainty;

/// <summary>A quantity in each sample, with NaN for a failure; its statistics; and the model's rough error in it.</summary>
internal sealed record SampledQuantity(
    QuantityOfInterest Quantity, IReadOnlyList<double> Values, Spread Spread, double ModelError);

/// <summary>How a model's outputs are distributed, given the distributions of its parameters.</summary>
internal sealed record UncertaintyStudy(IReadOnlyList<SampledQuantity> Quantities, Bands Bands, Tally Tally)
{
    public static UncertaintyStudy Run(
        ReducedModel model, ParameterDraws draws, int count, StudyQuantities quantities, IReadOnlyList<ProbeColumn> columns,
        string samplesPath, int threads, IProgressSink sink)
    {
        List<double>[] values = [.. quantities.All.Select(_ => new List<double>(count))];
        var bands = new Bands(model.Case.Times, columns);
        var sweep = new Sweep(model, quantities);
        using IProgressTask progress = sink.Begin("Samples", count);
        IEnumerable<double[]> points = Enumerable.Range(0, count).Select(index => draws.Draw(index));
        sweep.Run(points, samplesPath, threads, progress, (peaks, history) =>
        {
            for (int quantity = 0; quantity < peaks.Length; quantity++)
                values[quantity].Add(peaks[quantity]);
            if (history is not null)
                bands.Add(history);
        });
        return new UncertaintyStudy(
            [.. quantities.All.Zip(values, (quantity, own) =>
                new SampledQuantity(quantity, own, Spread.Of(own), sweep.ErrorOf(quantity)))],
            bands, sweep.Tally);
    }

    public Passing Count(Threshold threshold) =>
        threshold.Count(Quantities[threshold.Quantity].Values, Quantities[threshold.Quantity].ModelError);
}
