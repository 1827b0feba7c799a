using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;

namespace RomPetsc.Studies;

/// <summary>The layout of samples.csv. No two of its columns share a name.</summary>
internal sealed class SampleTable
{
    public const string FileName = "samples.csv";

    private readonly List<string> header;
    private readonly int quantities;

    /// <summary>The labels are the names of the input's columns that pass through; an empty name gets one.</summary>
    public SampleTable(IEnumerable<Parameter> parameters, IReadOnlyList<string> quantities, IReadOnlyList<string> labels)
    {
        this.quantities = quantities.Count;
        header = ["sample", .. parameters.Select(parameter => parameter.Name), "status", "estimated_error"];
        var taken = new HashSet<string>([.. header, .. quantities], StringComparer.OrdinalIgnoreCase);
        foreach (string quantity in quantities)
            header.AddRange(quantity, Free(quantity + "_time"));
        header.Add(Free("message"));
        foreach (string label in labels)
            header.Add(Free(label.Length == 0 ? "input" : taken.Contains(label) ? "input_" + label : label));

        string Free(string name) =>
            taken.Add(name) ? name : Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name}_{number}").First(taken.Add);
    }

    public IReadOnlyList<string> Header => header;

    /// <summary>A sample that failed has no peaks.</summary>
    public void WriteRow(
        CsvWriter csv, long sample, double[] parameters, SampleOutcome outcome, Peak[]? peaks, params IEnumerable<string> labels)
    {
        csv.Write(sample);
        csv.WriteOrGap(parameters);
        csv.WriteText(outcome.Status);
        csv.WriteOrGap(outcome.EstimatedError);
        for (int quantity = 0; quantity < quantities; quantity++)
            csv.WriteOrGap(peaks?[quantity].Value ?? double.NaN, peaks?[quantity].Time ?? double.NaN);
        csv.WriteText(outcome.Message);
        csv.WriteRow(labels);
    }
}
