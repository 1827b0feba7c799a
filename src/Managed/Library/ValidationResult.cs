using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc;

/// <summary>A model's true errors, from <see cref="PetscSession.Validate"/>.</summary>
public sealed class ValidationResult
{
    internal ValidationResult(IReadOnlyList<Comparison> comparisons, double tolerance)
    {
        Count = comparisons.Count;
        WithinTolerance = comparisons.Count(comparison => comparison.BeyondSteps <= tolerance);
        MaxError = Field.Symbols.Zip(Comparison.LargestErrors(comparisons)).ToDictionary().AsReadOnly();
        MaxOutputError = comparisons.Select(comparison => comparison.WorstOutput).Aggregate(Math.Max);
    }

    /// <summary>How many full solves were made. It is 1 if no parameter varies.</summary>
    public int Count { get; }

    /// <summary>At how many of them the model was within its <see cref="RomModel.Tolerance"/>.</summary>
    public int WithinTolerance { get; }

    /// <summary>The largest relative error of u, p and T, by those names; NaN if a prediction failed.</summary>
    public IReadOnlyDictionary<string, double> MaxError { get; }

    /// <summary>Likewise, of any probe column or quantity.</summary>
    public double MaxOutputError { get; }
}
