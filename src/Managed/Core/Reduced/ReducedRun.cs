using RomPetsc.Assembly;

namespace RomPetsc.Reduced;

/// <summary>One run of a reduced model.</summary>
/// <param name="History">Probes and quantities of interest.</param>
/// <param name="States">The modes' coefficients. Few callers need them, so they are put together when asked for.</param>
/// <param name="Indicators">Each field's error indicator; NaN if it was not computed.</param>
/// <param name="EstimatedError">
/// Of the fields and the outputs, in the units of the tolerance; NaN if there is no estimate.
/// </param>
internal sealed record ReducedRun(History History, Lazy<Trajectory> States, double[] Indicators, double EstimatedError)
{
    public Trajectory Trajectory => States.Value;

    /// <summary>Where it left the range of the laws, as far as the model's points show.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
