using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>One scalar entry of a boundary's table: a prescribed value, a load, or a load of one of its laws.</summary>
/// <param name="Boundary">An index into the case's boundaries.</param>
/// <param name="Key">Its dotted key.</param>
/// <param name="Field">The field that it acts on.</param>
/// <param name="Axis">The component, or <see cref="AlongNormal"/>; 0 for a scalar field.</param>
/// <param name="Prescribes">False for a load.</param>
/// <param name="Value">As written.</param>
internal sealed record Condition(int Boundary, string Key, int Field, int Axis, bool Prescribes, Formula Value)
{
    public const int AlongNormal = -1;

    /// <summary>True if it enters the equations through a law, and not as a load of its own.</summary>
    public bool BelongsToTerm { get; init; }

    public Period Period { get; init; } = Period.Always;

    public Interval Valid { get; init; } = Interval.Any;

    /// <summary>The humidity that was written in place of a pressure, from which the value follows.</summary>
    public Formula? Humidity { get; init; }

    public bool NeedsFacets => !Prescribes || Axis == AlongNormal;

    public Point3 Direction(Point3 normal) => Axis == AlongNormal ? normal : Point3.Axis(Axis);
}

internal static class Conditions
{
    /// <summary>Every boundary's conditions, in the order of the file. Loads that are the constant 0 are left out.</summary>
    public static Condition[] Of(CaseDefinition definition, int dimension) =>

    [
        .. definition.Boundaries.SelectMany((boundary, index) =>
            Of(boundary, index, dimension).Select(condition => condition with { Period = boundary.Period })),
    ];

    public static bool IsZero(this Formula formula) => formula.Dependence == Dependence.None && formula.Evaluate([]) == 0;

    private static List<Condition> Of(BoundaryDefinition boundary, int index, int dimension)
    {
        var conditions = new List<Condition>();
        void Add(string key, int field, int axis, bool prescribes, Formula? value, Formula? humidity = null)
        {
            if (value is not null && (prescribes || !value.IsZero()))
            {
                conditions.Add(
                    new(index, $"boundaries.{boundary.Group}.{key}", field, axis, prescribes, value) { Humidity = humidity });
            }
        }

        Add("normal_displacement", Field.Displacement, Condition.AlongNormal, true, boundary.NormalDisplacement);
        Add("normal_traction", Field.Displacement, Condition.AlongNormal, false, boundary.NormalTraction);
        for (int axis = 0; axis < dimension; axis++)
        {
            Add($"displacement_{"xyz"[axis]}", Field.Displacement, axis, true, boundary.Displacement[axis]);
            Add($"traction.{"xyz"[axis]}", Field.Displacement, axis, false, boundary.Traction?.ElementAtOrDefault(axis));
        }
        Formula? ofAir = boundary.RelativeHumidity;
        Add(ofAir is null ? "pressure" : "relative_humidity", Field.Pressure, 0, true, boundary.Pressure, ofAir);
        Add("water_flux", Field.Pressure, 0, false, boundary.WaterFlux);
        Add("temperature", Field.Temperature, 0, true, boundary.Temperature);
        Add("heat_flux", Field.Temperature, 0, false, boundary.HeatFlux);
        conditions.AddRange(
            from term in boundary.Laws
            from field in term.Law.Law.Declaration.Fields
            from load in term.Loads
            select new Condition(index, load.Key, field, Field.Evolves(field) ? 0 : Condition.AlongNormal, false, load.Formula)
            {
                BelongsToTerm = true,
                Valid = load.Property.Valid,
            });
        return conditions;
    }
}
