using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Studies.Sensitivity;

/// <summary>The indices of a quantity, and the model's rough error in it.</summary>
internal sealed record QuantitySensitivity(QuantityOfInterest Quantity, SobolIndices Indices, double ModelError)
{
    public bool HasIndices => Indices.Deviation > 0;

    /// <summary>False if the quantity varies so little that the indices may be those of the model's error.</summary>
    public bool Resolved => HasIndices && !(Indices.Deviation < ModelError);

    /// <summary>The word for it in files.</summary>
    public string Status => Resolved ? (Indices.HaveConverged ? "ok" : "not_converged")
        : HasIndices ? "below_model_error"
        : Indices.Deviation == 0 ? "constant" : "failed";
}

/// <summary>Which of the named parameters cause the variance of a model's quantities.</summary>
internal sealed record SensitivityStudy(
    IReadOnlyList<string> Parameters, IReadOnlyList<QuantitySensitivity> Quantities, Tally Tally)
{
    public static SensitivityStudy Run(
        ReducedModel model, IReadOnlyList<Parameter> parameters, int groups, int seed, StudyQuantities quantities,
        string samplesPath, int threads, IProgressSink sink)
    {
        var analysis = new SobolAnalysis(parameters, quantities.All.Count, groups, seed);
        var sweep = new Sweep(model, quantities);
        using IProgressTask progress = sink.Begin("Samples", analysis.Runs);
        sweep.Run(analysis.Points(), samplesPath, threads, progress, (peaks, _) => analysis.Add(peaks));
        return new SensitivityStudy(
            [.. analysis.Varying.Select(index => parameters[index].Name)],
            [.. quantities.All.Select((quantity, index) =>
                new QuantitySensitivity(quantity, analysis.Indices(index), sweep.ErrorOf(quantity)))],
            sweep.Tally);
    }
}
