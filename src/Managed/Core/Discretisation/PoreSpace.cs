using RomPetsc.Cases;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>Checks the part of the mesh that holds water: the cells of the materials that are not dry.</summary>
internal static class PoreSpace
{
    /// <summary>Reports conditions and sources of water that meet only dry material, and a pressure that nothing fixes.</summary>
    public static void Check(Domain domain, Findings findings)
    {
        Binding binding = domain.Binding;
        foreach (Condition condition in binding.Conditions.Where(each => each.Field == Field.Pressure))
        {
            if (!binding.Ranks.Any(binding.SidesOf(condition).Length > 0) && binding.Ranks.Any(binding.Case.Phases
                .During(condition.Period).Any(phase => binding.SidesOf(condition.Boundary, needsPores: false, phase).Length > 0)))
            {
                findings.Warn(
                    condition.Value.Origin, $"'{condition.Key}' has no effect: its group touches only dry material.",
                    "Remove it, or put it on the border between the dry material and the rock.");
            }
        }
        WarnOfUnknownAir(binding.Case, findings);
        MaterialDefinition[] wet = [.. binding.Case.Materials.Where(material => !material.IsDry)];
        if (wet.Length > 0 && wet.All(each => each.IsZero(RockProperties.BiotCoefficient) && each.IsZero(RockProperties.Porosity))
            && !binding.Conditions.Any(each => each.Field == Field.Pressure && (each.Prescribes || each.BelongsToTerm)))
        {
            findings.Error(
                wet[0].Origin,
                    "Nothing determines the pore pressure: no material stores water, and no boundary gives a pressure.",
                "For a solid without pores, write dry = true.");
        }
        foreach (var (source, location) in binding.Case.PointSources.Zip(domain.Sources))
        {
            if (findings.Errors.Count == 0 && source.Water?.IsZero() == false
                && !binding.Case.Phases.All.Any(phase => binding.Occupancy.Has(location, phase, pores: true)))
            {
                findings.Error(source.Origin, $"The source '{source.Name}' puts water into dry material.", "Move it into rock.");
            }
        }
    }

    /// <summary>Kelvin's law needs the temperature beforehand. Without its boundary's own, it takes the initial one.</summary>
    private static void WarnOfUnknownAir(CaseDefinition definition, Findings findings)
    {
        Period[] heated =
        [
            .. from material in definition.Materials
               where material.HeatSource?.IsZero() == false || Differs(material.OwnTemperature)
               select material.Period,
            .. from source in definition.PointSources where source.Heat?.IsZero() == false select Period.Always,
            .. from boundary in definition.Boundaries
               where boundary.HeatFlux?.IsZero() == false || Differs(boundary.AirTemperature)
               select boundary.Period,
        ];
        foreach (BoundaryDefinition boundary in definition.Boundaries.Where(each => each.AirTemperature is null))
        {
            if (boundary.RelativeHumidity is { } humidity && heated.Any(period => period.From < boundary.Period.Until))
            {
                findings.Warn(
                    humidity.Origin,
                    $"boundaries.{boundary.Group}.relative_humidity is turned into a suction at initial.temperature, "
                        + "but the wall's temperature may differ. The suction is in proportion to it.",
                    "Give this boundary a temperature, or a heat_transfer.");
            }
        }

        bool Differs(Formula? kelvin) => kelvin is not null && kelvin.Canonical != definition.Initial.Temperature.Canonical;
    }
}
