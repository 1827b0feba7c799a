namespace RomPetsc.Cases;

/// <summary>
/// The rate at which water or conducted heat leaves through a group: for each metre of thickness in plane strain, and for the
/// whole ring in axisymmetry.
/// </summary>
/// <param name="Name">As a quantity's <c>field</c>.</param>
/// <param name="Field">That whose balance it belongs to.</param>
/// <param name="Unit">SI.</param>
internal sealed record Outflow(string Name, int Field, string Unit)
{
    public static IReadOnlyList<Outflow> All { get; } =
        [new("water_outflow", Physics.Field.Pressure, "kg/s"), new("heat_outflow", Physics.Field.Temperature, "W")];
}
