using System.Text.Json;
using System.Text.Json.Serialization;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>A reduced run against the full solve at the same parameters.</summary>
/// <param name="Parameters">In the case's order.</param>
/// <param name="Errors">Of u, p and T, in the units of the tolerance; NaN if the reduced model failed.</param>
/// <param name="EstimatedError">What the model said of itself.</param>
/// <param name="InBasis">Whether the full solve went into the basis.</param>
internal sealed record Comparison(double[] Parameters, double[] Errors, double EstimatedError, bool InBasis)
{
    /// <summary>As shares of the <see cref="OutputScales"/>; null if they were not measured.</summary>
    public double[]? OutputErrors { get; init; }

    /// <summary>Whether the two runs took other steps than <c>solve</c> would. False in formats 1 to 5.</summary>
    public bool IsRough { get; init; }

    /// <summary>Of the fields and the outputs. Infinite if any error is NaN, so that a failure never counts as small.</summary>
    [JsonIgnore]
    public double Worst => Math.Max(WorstField, Largest(OutputErrors ?? [0]));

    /// <summary>
    /// If the two runs took different steps, what those may account for in the error of the fields and in that of each output.
    /// </summary>
    [JsonIgnore]
    public (double Fields, double[] Outputs)? OfSteps { get; init; }

    /// <summary>If the two runs took different steps, the model on those of the full solve.</summary>
    [JsonIgnore]
    public Comparison? OnSameSteps { get; init; }

    /// <summary>The largest error where both take the same steps. It is what the <see cref="EstimatedError"/> is of.</summary>
    [JsonIgnore]
    public double OfReduction => (OnSameSteps ?? this).Worst;

    /// <summary>The largest error that the steps do not account for. It is what the model's tolerance bounds.</summary>
    [JsonIgnore]
    public double BeyondSteps => OfSteps is not var (fields, outputs)
        ? Worst
        : Largest([0, WorstField - fields, .. OutputErrors!.Zip(outputs, (error, ofSteps) => error - ofSteps)]);

    [JsonIgnore]
    public double WorstField => Largest(Errors);

    /// <summary>NaN if they were not measured, or the reduced model failed.</summary>
    [JsonIgnore]
    public double WorstOutput => OutputErrors?.Aggregate(Math.Max) ?? double.NaN;

    /// <summary>Of each field; NaN if any is.</summary>
    public static double[] LargestErrors(IReadOnlyList<Comparison> comparisons) =>
        [.. Enumerable.Range(0, Field.Count).Select(field => comparisons.Select(each => each.Errors[field]).Aggregate(Math.Max))];

    private static double Largest(double[] errors) => errors.Max(error => double.IsNaN(error) ? double.PositiveInfinity : error);
}

/// <summary>One iteration of the greedy search.</summary>
/// <param name="SolvesInBasis">How many full solves the basis was made from.</param>
/// <param name="Modes">The size of the reduced system.</param>
/// <param name="ModesByField">Of u, p and T.</param>
/// <param name="SampledElements">Of the equations' quadrature rule.</param>
/// <param name="SampledPoints">Likewise.</param>
/// <param name="IndicatorElements">Of the indicator's own rule.</param>
/// <param name="QuadratureStop">Why NNLS stopped.</param>
/// <param name="Indicators">The chosen indicator at each candidate; empty if the search was not run.</param>
/// <param name="Comparisons">At every parameter solved so far.</param>
internal sealed record GreedyRound(
    int SolvesInBasis, int Modes, int[] ModesByField, int SampledElements, int SampledPoints, int IndicatorElements,
    string QuadratureStop, double[] Indicators, Comparison[] Comparisons);

/// <summary>How a model came about. A model file keeps it as JSON.</summary>
internal sealed record TrainingRecord
{
    public required string Release { get; init; }

    public required long Dofs { get; init; }

    public required long Elements { get; init; }

    public required string MeshSha256 { get; init; }

    public required int FullSolves { get; init; }

    /// <summary>The largest relative error in time that training found; null or NaN if it has no estimate.</summary>
    public double? TimeError { get; init; }

    /// <summary>Those of the training that hold for the model too. Null in formats 1 to 4.</summary>
    public string[]? Warnings { get; init; }

    /// <summary>Null if the tolerance was reached; otherwise what stood in the way.</summary>
    public required string? Limit { get; init; }

    public required GreedyRound[] Rounds { get; init; }

    /// <summary>The round whose model this is.</summary>
    public required int KeptRound { get; init; }

    /// <summary>The kept model at every parameter that was solved.</summary>
    public required Comparison[] Comparisons { get; init; }

    /// <summary>The sampled cells, by <see cref="Discretisation.CellBlock.CellIds"/>.</summary>
    public required long[] SampledCells { get; init; }

    public required long[] IndicatorCells { get; init; }

    /// <summary>Each basis's POD eigenvalues, for the solves in the basis.</summary>
    public required double[][] Eigenvalues { get; init; }

    /// <summary>
    /// For each basis and each number of modes from zero, the largest relative projection error of a solve in it.
    /// </summary>
    public required double[][] ProjectionErrors { get; init; }

    [JsonIgnore]
    public GreedyRound Kept => Rounds[KeptRound];

    public static TrainingRecord FromJson(string json) =>
        JsonSerializer.Deserialize(json, RecordJson.Default.TrainingRecord)
            ?? throw new FormatException("The training record is empty.");

    public string ToJson() => JsonSerializer.Serialize(this, RecordJson.Default.TrainingRecord);
}

[JsonSerializable(typeof(TrainingRecord))]
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
internal sealed partial class RecordJson : JsonSerializerContext;
