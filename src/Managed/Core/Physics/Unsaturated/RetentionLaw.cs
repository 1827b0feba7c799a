namespace RomPetsc.Physics.Unsaturated;

/// <summary>A retention curve that the case file can name. Its formulas read the state and its own keys.</summary>
/// <param name="Name">The value of <c>law</c> in <c>retention</c>.</param>
/// <param name="Keys">Those beside <c>law</c>. An optional one is zero by default.</param>
/// <param name="Saturation">A formula of <c>suction</c>.</param>
/// <param name="Permeability">The relative permeability that goes with it by default, and its name.</param>
internal sealed record RetentionLaw(
    string Name, IReadOnlyList<Property> Keys, string Saturation, (string Name, string Formula) Permeability)
{
    public static IReadOnlyList<RetentionLaw> All => [VanGenuchten.Law];
}
