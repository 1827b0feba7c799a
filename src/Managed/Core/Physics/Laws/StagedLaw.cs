using RomPetsc.Time;

namespace RomPetsc.Physics.Laws;

/// <summary>
/// The law of a material that is placed or dug out. Until it is placed, its points only note the strain, from which they then
/// count. While it is there they note their forces, of which its support later keeps a share. Both are state variables, so
/// they are committed, taken back and stored like any others.
/// </summary>
/// <param name="law">What it does while it is there.</param>
/// <param name="period">When that is.</param>
/// <param name="support">Which of the term's loads is the share of its last forces that still acts; null for none.</param>
internal abstract class StagedLaw(PointLaw law, Period period, int? support)
    : PointLaw(law.Declaration with
    {
        State =
        [
            .. law.Declaration.State,
            .. period.Contains(0) ? [] : OfDisplacement.Concat(["p", "T"]).Select(name => $"placed_{name}"),
            .. support is null ? [] : OfDisplacement.Select(name => $"force_{name}"),
        ],
    }, law.Coefficients)
{
    // The generalised strains of u come first. The offsets of p and T follow theirs.
    private const int Mechanical = Strain.P, OfPressure = Mechanical, OfTemperature = Mechanical + 1;

    private static readonly string[] OfDisplacement = ["ux", "uy", "xx", "yy", "xy", "zz", "yz", "xz", "uz"];

    private readonly int firstOffset = law.Declaration.State.Count;

    /// <summary>For each point, by how much its p or T when placed exceeds the case's initial one.</summary>
    public Span<double> Offsets(PointStates states, int field) =>
        states.Old[firstOffset + (field == Field.Pressure ? OfPressure : OfTemperature)];
}
