namespace RomPetsc.Assembly;

/// <summary>
/// The estimated errors of a run's outputs by their cause, in the outputs' own units: of the probes' u, p, T and stress, of each
/// quantity, and of the probes' saturation if they read it. What was not measured is null, or NaN.
/// </summary>
/// <param name="Reduction">Against a full solve on the same steps.</param>
/// <param name="Time">Against steps of no length.</param>
/// <param name="Mesh">Against cells of no size.</param>
internal sealed record OutputErrors(double[]? Reduction = null, double[]? Time = null, double[]? Mesh = null)
{
    public ErrorParts Of(int output) =>
        new(Reduction?[output] ?? double.NaN, Time?[output] ?? double.NaN, Mesh?[output] ?? double.NaN);
}

/// <summary>The <see cref="OutputErrors"/> of one output; NaN where they are not known.</summary>
internal readonly record struct ErrorParts(double Reduction, double Time, double Mesh)
{
    public static ErrorParts Unknown => new(double.NaN, double.NaN, double.NaN);

    /// <summary>The sum of those that are known; NaN if none is.</summary>
    public double Total => Add(Add(Reduction, Time), Mesh);

    private static double Add(double one, double other) => double.IsNaN(one) ? other : double.IsNaN(other) ? one : one + other;
}
