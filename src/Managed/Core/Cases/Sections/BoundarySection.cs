using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using static RomPetsc.Cases.CaseProperties;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[boundaries.GROUP]</c>, and refuses conditions that exclude each other on any mesh.</summary>
internal static class BoundarySection
{
    public static BoundaryDefinition Read(TomlEntry entry, ValueReader reader, LoadReader loads)
    {
        Section section = reader.Open(entry);
        TomlEntry? normalDisplacement = section.Optional(NormalDisplacement.Key);
        TomlEntry? normalTraction = section.Optional(NormalTraction.Key);
        TomlEntry?[] displacement = [.. Displacements.Select(component => section.Optional(component.Key))];
        TomlEntry[]? traction = reader.PerAxis(section.Optional(Traction.Key));
        TomlEntry? pressure = section.Optional(Pressure.Key), waterFlux = section.Optional(WaterFlux.Key);
        TomlEntry? temperature = section.Optional(Temperature.Key), heatFlux = section.Optional(HeatFlux.Key);
        section.Finish(key => key.Equals("displacement", StringComparison.OrdinalIgnoreCase)
            ? "Give displacement_x, displacement_y and displacement_z, or normal_displacement."
            : null);

        var boundary = new BoundaryDefinition(entry.Name, entry.Origin)
        {
            NormalDisplacement = loads.Read(normalDisplacement),
            Displacement = Array.ConvertAll(displacement, loads.Read),
            Traction = traction is null ? null : Array.ConvertAll(traction, component => loads.Read(component)!),
            NormalTraction = loads.Read(normalTraction),
            Pressure = loads.Read(pressure),
            WaterFlux = loads.Read(waterFlux),
            Temperature = loads.Read(temperature),
            HeatFlux = loads.Read(heatFlux),
        };

        reader.RefuseBoth(pressure, waterFlux, "Keep one: where the pressure is prescribed, the flow follows from it.");
        reader.RefuseBoth(temperature, heatFlux, "Keep one: where the temperature is prescribed, the heat flow follows from it.");
        reader.RefuseBoth(
            normalDisplacement, normalTraction, "Keep one: where the motion is prescribed, the force follows from it.");
        for (int axis = 0; axis < traction?.Length; axis++)
        {
            if (boundary.Traction![axis] is not ConstantFormula { Value: 0 or double.NaN })
            {
                reader.RefuseBoth(
                    displacement[axis], traction[axis], "Make that component of the traction 0, or free the displacement.");
            }
        }
        if (Array.TrueForAll(displacement, component => component is not null))
        {
            reader.RefuseBoth(
                displacement[^1],
                normalDisplacement ?? normalTraction,
                "Remove it: every component of the motion is prescribed.");
        }
        return boundary;
    }
}
