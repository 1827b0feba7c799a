using RomPetsc.Assembly;
using RomPetsc.Output;
using RomPetsc.Studies.Uncertainty;

namespace RomPetsc.Studies.Design;

/// <summary>One draw at one design. One that failed has no peaks, errors or excesses, and meets no requirement.</summary>
/// <param name="Parameters">All of them.</param>
/// <param name="Outcome">Without its history.</param>
/// <param name="Peaks">Of the study's quantities.</param>
/// <param name="Errors">The model's, in each of these.</param>
/// <param name="Excesses">The <see cref="Requirement.Excess"/> of each requirement.</param>
internal sealed record DesignSample(
    double[] Parameters, SampleOutcome Outcome, Peak[]? Peaks, ErrorParts[]? Errors, double[]? Excesses)
{
    public bool Passes => Excesses?.Max() < 0;
}

/// <summary>How one requirement fares in a check.</summary>
/// <param name="Requirement">Which.</param>
/// <param name="Chance">That it holds, with the model's error counted against it.</param>
/// <param name="ChanceIfExact">The same with the predictions taken as they are.</param>
/// <param name="Quantile">What the quantity, with the error, stays within at the stated confidence.</param>
/// <param name="ModelError">The largest total error among the draws.</param>
internal sealed record RequirementCheck(
    Requirement Requirement, double Chance, double ChanceIfExact, double Quantile, double ModelError);

/// <summary>A design's requirements, tried on draws that had no part in choosing it.</summary>
internal sealed class DesignCheck
{
    private readonly DesignProblem problem;

    /// <summary>The scales make the excesses of different requirements comparable.</summary>
    public DesignCheck(DesignProblem problem, IReadOnlyList<DesignSample> samples, double[] scales, double tolerance)
    {
        (this.problem, Samples) = (problem, samples);
        foreach (var (index, sample) in samples.Index())
            Tally.Add(index + 1, sample.Outcome, tolerance);
        int passed = samples.Count(sample => sample.Passes);
        var (low, high) = problem.IsUncertain ? Threshold.Wilson(passed, samples.Count) : (passed, passed);
        Probability = new Estimate((double)passed / samples.Count, low, high);
        Requirements = [.. problem.Requirements.Select(Check)];

        double Scaled(double excess, int j) => excess / scales[j];
        NearestToFailing = samples.Where(sample => sample.Excesses is not null)
            .MinBy(sample => (!sample.Passes, Math.Abs(sample.Excesses!.Select(Scaled).Max())));
        Tightest = Requirements.Index()
            .MinBy(each => (each.Item.Chance, -Scaled(each.Item.Requirement.Excess(each.Item.Quantile, 0), each.Index))).Item;
    }

    public IReadOnlyList<DesignSample> Samples { get; }

    public Tally Tally { get; } = new();

    /// <summary>That all requirements hold.</summary>
    public Estimate Probability { get; }

    public bool Passes => Probability.Value >= problem.Confidence;

    public RequirementCheck[] Requirements { get; }

    /// <summary>The one that fails most often.</summary>
    public RequirementCheck Tightest { get; }

    /// <summary>
    /// The draw that passes by the least or, if none passes, fails by the least. Null if no prediction succeeded.
    /// </summary>
    public DesignSample? NearestToFailing { get; }

    public void WriteSamples(string path)
    {
        var table = new SampleTable(problem.Parameters, problem.Quantities.All, ["requirements"]);
        using var csv = CsvWriter.Create(path);
        csv.WriteRow(table.Header);
        foreach (var (index, each) in Samples.Index())
            table.WriteRow(
                csv, index + 1, each.Parameters, each.Outcome, each.Peaks, [each.Passes ? "hold" : "fail"], each.Errors);
    }

    private RequirementCheck Check(Requirement requirement, int index)
    {
        double[] excesses = [.. Samples.Select(sample => sample.Excesses?[index] ?? double.PositiveInfinity).Order()];
        double excess = excesses[Math.Max(0, (int)Math.Ceiling(problem.Confidence * excesses.Length - 1e-9) - 1)];
        return new RequirementCheck(
            requirement, excesses.Average(each => each < 0 ? 1.0 : 0),
            Samples.Average(
                each => each.Peaks is { } peaks && requirement.Excess(peaks[requirement.Quantity].Value, 0) < 0 ? 1.0 : 0),
            requirement.Level + (requirement.Above ? -excess : excess),
            Samples.Select(sample => sample.Errors?[requirement.Quantity].Total ?? double.NaN).Aggregate(double.MaxNumber));
    }
}
