using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;

namespace RomPetsc.Studies;

/// <summary>The layout of samples.csv. No two of its columns share a name.</summary>
internal sealed class SampleTable
{
    public const string FileName = "samples.csv";

    private readonly List<string> header;
    private readonly IReadOnlyList<QuantityOfInterest> quantities;

    /// <summary>The labels are the names of the input's columns that pass through; an empty name gets one.</summary>
    public SampleTable(
        IEnumerable<Parameter> parameters, IReadOnlyList<QuantityOfInterest> watched, IReadOnlyList<string> labels)
    {
        this.quantities = watched;
        string[] quantities = [.. watched.Select(quantity => quantity.Name)];
        header = ["sample", .. parameters.Select(parameter => parameter.Name), "status", "estimated_error"];
        var taken = new HashSet<string>([.. header, .. quantities], StringComparer.OrdinalIgnoreCase);
        foreach (string quantity in quantities)
            header.AddRange(quantity, Free(quantity + "_time"));
        header.Add(Free("message"));
        foreach (string label in labels)
            header.Add(Free(label.Length == 0 ? "input" : taken.Contains(label) ? "input_" + label : label));

        // They come last, so that the older columns keep their places and names.
        foreach (string quantity in quantities)
            header.Add(Free(quantity + "_error"));
        foreach (string quantity in quantities)
            header.Add(Free(quantity + "_total_error"));

        string Free(string name) =>
            taken.Add(name) ? name : Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}_{number}").First(taken.Add);
    }

    public IReadOnlyList<string> Header => header;

    /// <summary>
    /// How many errors each quantity has: that of the reduction, and the total. Fewer only to go on with a file that an earlier
    /// release has begun.
    /// </summary>
    public int ErrorColumns { get; set; } = 2;

    /// <summary>A sample that failed has no peaks. Their errors are those of its history, unless they are given.</summary>
    public void WriteRow(
        CsvWriter csv, long sample, double[] parameters, SampleOutcome outcome, Peak[]? peaks, IEnumerable<string> labels,
        ErrorParts[]? errors = null)
    {
        csv.Write(sample);
        csv.WriteOrGap(parameters);
        csv.WriteText(outcome.Status);
        csv.WriteOrGap(outcome.EstimatedError);
        for (int quantity = 0; quantity < quantities.Count; quantity++)
            csv.WriteOrGap(peaks?[quantity].Value ?? double.NaN, peaks?[quantity].Time ?? double.NaN);
        csv.WriteText(outcome.Message);
        foreach (string label in labels)
            csv.WriteText(label);
        errors ??= outcome.History is { } history
            ? ModelError.OfQuantities(history, quantities)
            : [.. quantities.Select(_ => ErrorParts.Unknown)];
        if (ErrorColumns > 0)
            csv.WriteOrGap(Array.ConvertAll(errors, each => each.Reduction));
        if (ErrorColumns > 1)
            csv.WriteOrGap(Array.ConvertAll(errors, each => each.Total));
        csv.EndRow();
    }
}
