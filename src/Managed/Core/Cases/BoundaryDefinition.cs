using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Boundaries;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>The conditions on some groups. Fluxes point into the rock; normals point out of it.</summary>
internal sealed record BoundaryDefinition(string Group, Origin Origin)
{
    /// <summary>Those of the mesh on which it acts.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [Group];

    public Formula? NormalDisplacement { get; init; }

    /// <summary>Along x, y and z.</summary>
    public IReadOnlyList<Formula?> Displacement { get; init; } = [null, null, null];

    /// <summary>One formula for each axis of the mesh.</summary>
    public IReadOnlyList<Formula>? Traction { get; init; }

    public Formula? NormalTraction { get; init; }

    public Formula? Pressure { get; init; }

    /// <summary>If set, the <see cref="Pressure"/> follows from this by Kelvin's law.</summary>
    public Formula? RelativeHumidity { get; init; }

    /// <summary>In kg/(m² s).</summary>
    public Formula? WaterFlux { get; init; }

    public Formula? Temperature { get; init; }

    /// <summary>Conduction alone, in W/m².</summary>
    public Formula? HeatFlux { get; init; }

    /// <summary>The conditions that depend on the solution.</summary>
    public IReadOnlyList<BoundaryTerm> Laws { get; init; } = [];

    /// <summary>When it acts. The loads above are already zero at other times.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>That which it prescribes, or else that outside one of its laws; null if it has neither.</summary>
    public Formula? AirTemperature => Temperature ?? Laws.SelectMany(law => law.Loads)
        .FirstOrDefault(load => load.Property.Key == FieldProperties.Temperature.Key)?.Formula;

    public bool Prescribes => Displacement.Concat([NormalDisplacement, Pressure, Temperature]).Any(value => value is not null);
}

/// <summary>A boundary's law, under its dotted key, with the loads that the case gives it.</summary>
internal sealed record BoundaryTerm(string Key, BoundaryLaw Law, IReadOnlyList<CaseValue> Loads);
