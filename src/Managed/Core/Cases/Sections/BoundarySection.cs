using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Boundaries;
using RomPetsc.Physics.Unsaturated;
using RomPetsc.Time;
using static RomPetsc.Cases.CaseProperties;
using static RomPetsc.Physics.FieldProperties;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[boundaries.GROUP]</c>, and refuses conditions that exclude each other on any mesh.</summary>
internal static class BoundarySection
{
    public static BoundaryDefinition Read(
        TomlEntry entry, ValueReader reader, LoadReader loads, WaterDefinition water, InitialState initial)
    {
        Section section = reader.Open(entry);
        TomlEntry? normalDisplacement = section.Optional(NormalDisplacement.Key);
        TomlEntry? normalTraction = section.Optional(NormalTraction.Key);
        TomlEntry?[] displacement = [.. Displacements.Select(component => section.Optional(component.Key))];
        TomlEntry[]? traction = reader.PerAxis(section.Optional(Traction.Key));
        TomlEntry? pressure = section.Optional(Pressure.Key), waterFlux = section.Optional(WaterFlux.Key);
        TomlEntry? temperature = section.Optional(Temperature.Key), heatFlux = section.Optional(HeatFlux.Key);
        TomlEntry? humidity = section.Optional(UnsaturatedProperties.RelativeHumidity.Key);
        string[] groups = StageKeys.ReadGroups(section, entry.Name, reader);
        Period period = StageKeys.ReadPeriod(section, reader);
        (BoundaryLaw Law, TomlEntry Entry)[] laws =
            [.. from law in BoundaryLaw.All let given = section.Optional(law.Key) where given is not null select (law, given)];
        section.Finish(key => key.Equals("displacement", StringComparison.OrdinalIgnoreCase)
            ? "Give displacement_x, displacement_y and displacement_z, or normal_displacement."
            : null);

        var boundary = new BoundaryDefinition(entry.Name, entry.Origin)
        {
            NormalDisplacement = Read(normalDisplacement),
            Displacement = Array.ConvertAll(displacement, Read),
            Traction = traction is null ? null : Array.ConvertAll(traction, component => During(component)!),
            NormalTraction = During(normalTraction),
            Pressure = Read(pressure),
            RelativeHumidity = Read(humidity),
            WaterFlux = During(waterFlux, isRate: true),
            Temperature = Read(temperature),
            HeatFlux = During(heatFlux, isRate: true),
            Laws = [.. laws.Select(each => ReadLaw(each.Law, each.Entry, entry.Name, reader, Read))],
            Groups = groups,
            Period = period,
        };

        if (boundary.RelativeHumidity is { } ofAir)
            boundary = boundary with { Pressure = KelvinPressure(ofAir, boundary.AirTemperature ?? initial.Temperature, water) };
        reader.RefuseBoth(pressure, humidity, "Keep one: the humidity prescribes the pressure.");
        pressure ??= humidity;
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
        foreach (var (law, given) in laws)
        {
            foreach (int field in law.Law.Declaration.Fields.Where(Field.Evolves))
            {
                reader.RefuseBoth(
                    field == Field.Pressure ? pressure : temperature, given, "Keep one: a prescribed value leaves it no effect.");
            }
        }
        return boundary;

        Formula? Read(TomlEntry? given) => loads.Read(given, period.Until);

        Formula? During(TomlEntry? given, bool isRate = false) =>
            loads.Read(given, period.Until, isRate) is { } load ? WindowedLoad.Of(load, period) : null;
    }

    private static DerivedFormula KelvinPressure(Formula humidity, Formula kelvin, WaterDefinition water) => new(
        "kelvin", [humidity, kelvin, .. water.OfSuction],
        (parameters, position, time) => water.At(parameters)
            .PressureAt(humidity.Evaluate(parameters, position, time), kelvin.Evaluate(parameters, position, time)));

    private static BoundaryTerm ReadLaw(
        BoundaryLaw law, TomlEntry entry, string group, ValueReader reader, Func<TomlEntry?, Formula?> readLoad)
    {
        Section section = reader.Open(entry);
        string key = $"boundaries.{group}.{law.Key}";
        CaseValue[] values = Array.ConvertAll(law.Loads, load => new CaseValue(
            $"{key}.{load.Key}", readLoad(section.Required(load.Key, Wording.Help(load))) ?? Formula.Unreadable, load));
        section.Finish();
        return new(key, law, values);
    }
}
