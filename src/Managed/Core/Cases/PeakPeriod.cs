namespace RomPetsc.Cases;

/// <summary>
/// When the peak of a quantity is sought. Both bounds are included, and either may depend on the parameters or be absent.
/// </summary>
internal sealed record PeakPeriod(Formula? From, Formula? Until)
{
    public IEnumerable<int> ParametersUsed => [.. From?.ParametersUsed ?? [], .. Until?.ParametersUsed ?? []];

    /// <summary>In s.</summary>
    public (double From, double Until) At(double[] parameters) =>
        (From?.Evaluate(parameters) ?? 0, Until?.Evaluate(parameters) ?? double.PositiveInfinity);
}
