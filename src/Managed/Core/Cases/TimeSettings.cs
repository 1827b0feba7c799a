using RomPetsc.Input;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>How the <c>[time]</c> table asks for the run to be integrated.</summary>
/// <param name="Scheme">Takes every step.</param>
/// <param name="Tolerance">On each field's error in time, as a share of its largest change; null keeps the case's steps.</param>
/// <param name="ReportsEveryStep">True if the case gives only its end, so that results come at the chosen steps.</param>
/// <param name="Origin">Of the tolerance, or else of the table.</param>
internal sealed record TimeSettings(TimeScheme Scheme, double? Tolerance, bool ReportsEveryStep, Origin Origin)
{
    /// <summary>The date of t = 0, if the case gives it.</summary>
    public WrittenDate? StartDate { get; init; }
}
