using RomPetsc.Cases.Formulas;
using RomPetsc.Physics;
using RomPetsc.Physics.Unsaturated;
using RomPetsc.Time;
using static RomPetsc.Cases.CaseProperties;
using static RomPetsc.Physics.FieldProperties;

namespace RomPetsc.Cases;

/// <summary>One formula of a case, with its dotted key and the declaration that says what it may be.</summary>
internal sealed record CaseValue(string Key, Formula Formula, Property Property)
{
    /// <summary>When it acts. It needs no value at other times.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Every formula of the mesh, the water, the materials, the initial state and the loads.</summary>
    public static List<CaseValue> All(CaseDefinition definition)
    {
        List<CaseValue> values = [];
        AddWater(definition.Water);
        foreach (MaterialDefinition material in definition.Materials)
        {
            string table = $"materials.{material.Group}";
            foreach (Property property in material.Declarations)
                AddList(table, property, material.Properties.GetValueOrDefault(property.Key));
            Add(table, HeatSource, material.HeatSource, material.Period);
            Add(table, Support, material.Support, material.Period.After);
            Add($"{table}.initial", Temperature, material.OwnTemperature);
            Add($"{table}.initial", Pressure, material.OwnSaturation is null ? material.OwnPressure : null);
            Add($"{table}.initial", UnsaturatedProperties.Saturation, material.OwnSaturation);
            AddStress($"{table}.initial", material.OwnStress);
        }
        Add("initial", Temperature, definition.Initial.Temperature);
        Add("initial", Pressure, definition.Initial.Pressure);
        AddStress("initial", definition.Initial.Stress);
        foreach (BoundaryDefinition boundary in definition.Boundaries)
            AddBoundary($"boundaries.{boundary.Group}", boundary);
        foreach (PointSource source in definition.PointSources)
        {
            Add($"sources.{source.Name}", PointHeat, source.Heat);
            Add($"sources.{source.Name}", PointWater, source.Water);
        }
        foreach (var (axis, formula) in (definition.Mesh.Move?.Axes ?? []).Index())
            Add("mesh.move", Moves[axis], formula);
        return values;

        void AddStress(string table, IReadOnlyList<Formula>? parts)
        {
            for (int i = 0; i < parts?.Count; i++)
                values.Add(new CaseValue($"{table}.stress.{Symmetric.Parts[i]}", parts[i], Stress));
        }

        void AddWater(WaterDefinition water)
        {
            Add("water", AirPressure, water.AirPressure);
            if (water.IsIapws)
                return;
            Add("water", WaterDensity, water.Density);
            Add("water", WaterBulkModulus, water.BulkModulus);
            Add("water", WaterHeatCapacity, water.HeatCapacity);
            if (water.Viscosity.B is ConstantFormula { Value: 0 })
                Add("water", Viscosity, water.Viscosity.A);
            else
            {
                Add("water.viscosity", AndradeA, water.Viscosity.A);
                Add("water.viscosity", AndradeB, water.Viscosity.B);
            }
            if (water.Expansion is { A: ConstantFormula { Value: 0 }, Offset: ConstantFormula { Value: 0 } })
                Add("water", WaterExpansion, water.Expansion.B);
            else
            {
                Add("water.thermal_expansion", ExpansionA, water.Expansion.A);
                Add("water.thermal_expansion", ExpansionB, water.Expansion.B);
                Add("water.thermal_expansion", ExpansionOffset, water.Expansion.Offset);
            }
        }

        void AddBoundary(string table, BoundaryDefinition boundary)
        {
            int first = values.Count;
            Add(table, NormalDisplacement, boundary.NormalDisplacement);
            for (int axis = 0; axis < Displacements.Count; axis++)
                Add(table, Displacements[axis], boundary.Displacement[axis]);
            AddList(table, Traction, boundary.Traction);
            Add(table, NormalTraction, boundary.NormalTraction);
            Add(table, Pressure, boundary.RelativeHumidity is null ? boundary.Pressure : null);
            Add(table, UnsaturatedProperties.RelativeHumidity, boundary.RelativeHumidity);
            Add(table, WaterFlux, boundary.WaterFlux);
            Add(table, Temperature, boundary.Temperature);
            Add(table, HeatFlux, boundary.HeatFlux);
            values.AddRange(boundary.Laws.SelectMany(law => law.Loads));
            for (int index = first; index < values.Count; index++)
                values[index] = values[index] with { Period = boundary.Period };
        }

        void Add(string table, Property property, Formula? formula, Period? period = null)
        {
            if (formula is not null)
                values.Add(new CaseValue($"{table}.{property.Key}", formula, property) { Period = period ?? Period.Always });
        }

        // One value that stands for every axis is the same object on each, and counts once.
        void AddList(string table, Property property, IReadOnlyList<Formula>? formulas)
        {
            Formula[] distinct = [.. formulas?.Distinct() ?? []];
            for (int i = 0; i < distinct.Length; i++)
                values.Add(new CaseValue($"{table}.{KeyOf(property, formulas!, i)}", distinct[i], property));
        }
    }

    /// <summary>Of one of the formulas of a key, within its table.</summary>
    public static string KeyOf(Property property, IReadOnlyList<Formula> formulas, int index) =>
        property.MayBeBedded && formulas.Count == 2 ? $"{property.Key}.{(index == 0 ? "along" : "across")}"
        : formulas.Distinct().Count() > 1 ? $"{property.Key}[{index + 1}]"
        : property.Key;
}
