using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Discretisation;

/// <summary>Turns a case's loads and prescribed values into loads.</summary>
internal sealed class LoadList
{
    private readonly CaseDefinition definition;

    public LoadList(CaseDefinition definition, int dimension)
    {
        this.definition = definition;
        for (int material = 0; material < definition.Materials.Count; material++)
            AddMaterial(material);
        AddGivenStress(dimension);
        foreach (var condition in Conditions.Of(definition, dimension))
        {
            if (condition.Prescribes)
                AddPrescribed(condition);
            else if (!condition.BelongsToTerm)
                AddLoad(condition.Key, condition.Field, condition.Value, new Pattern.OnBoundary(condition));
        }
        foreach (var (index, source) in definition.PointSources.Index())
        {
            AddLoad($"sources.{source.Name}.water", Field.Pressure, source.Water, new Pattern.AtPoint(index));
            AddLoad($"sources.{source.Name}.heat", Field.Temperature, source.Heat, new Pattern.AtPoint(index));
        }
    }

    public List<Load> All { get; } = [];

    private void AddMaterial(int index)
    {
        var material = definition.Materials[index];
        string table = $"materials.{material.Group}";
        AddLoad($"{table}.heat_source", Field.Temperature, material.HeatSource, new Pattern.InCells(index, Point3.Axis(0)));
        if (definition.Gravity != default)
        {
            var density = material.Properties[RockProperties.Density.Key][0];
            AddLoad($"{table}.weight", Field.Displacement, density, new Pattern.InCells(index, definition.Gravity));
        }

        Formula biot = material.Properties[RockProperties.BiotCoefficient.Key][0], pressure = definition.Initial.Pressure;
        if (definition.Initial.Stress is null && !pressure.IsZero())
        {
            var divergence = new Pattern.InCells(index, default, [1, 1, 1, 0, 0, 0]);
            Add($"{table}.pore_pressure@initial", LoadRole.InitialLoad, Field.Displacement, pressure, divergence,
                (parameters, position, _) => biot.Evaluate(parameters) * pressure.Evaluate(parameters, position), biot);
        }
    }

    private void AddGivenStress(int dimension)
    {
        foreach (var (part, stress) in (definition.Initial.Stress ?? []).Index())
        {
            // In 2D no test function has a yz or xz strain, and only an axisymmetric one has a zz strain.
            if (dimension == 2 && (part > 3 || (part == 2 && !definition.Mesh.Axisymmetric)))
                continue;
            var tensor = new double[Symmetric.Parts.Count];
            tensor[part] = -1;
            AddLoad($"initial.stress.{Symmetric.Parts[part]}", Field.Displacement, stress,
                new Pattern.InCells(null, default, tensor));
        }
    }

    private void AddLoad(string key, int field, Formula? value, Pattern pattern)
    {
        if (value is null || value.IsZero())
            return;
        if (Field.Evolves(field) || definition.Initial.Stress is not null)
        {
            Add(key, LoadRole.Natural, field, value, pattern, value.Evaluate);
            return;
        }

        // The initial stress balances the load at t = 0, so only its change drives the run.
        Add($"{key}@initial", LoadRole.InitialLoad, field, value, pattern,
            (parameters, position, _) => value.Evaluate(parameters, position));
        if (value.Dependence.HasFlag(Dependence.Time))
            AddDifference(key, LoadRole.Natural, field, value, value, pattern);
    }

    private void AddPrescribed(Condition condition)
    {
        var (value, pattern) = (condition.Value, new Pattern.OnBoundary(condition));
        if (condition.Field == Field.Displacement)
        {
            if (!value.IsZero())
                Add(condition.Key, LoadRole.Prescribed, condition.Field, value, pattern, value.Evaluate);
            return;
        }
        var initial = condition.Field == Field.Pressure ? definition.Initial.Pressure : definition.Initial.Temperature;
        bool same = (value.Dependence | initial.Dependence) == Dependence.None
            ? value.Evaluate([]) == initial.Evaluate([])
            : value.Text == initial.Text;
        if (!same)
            AddDifference(condition.Key, LoadRole.Prescribed, condition.Field, value, initial, pattern);
    }

    private void AddDifference(string key, LoadRole role, int field, Formula value, Formula initial, Pattern pattern) =>
        Add(key, role, field, value, pattern,
            (parameters, position, time) => value.Evaluate(parameters, position, time) - initial.Evaluate(parameters, position),
            initial);

    private void Add(
        string key, LoadRole role, int field, Formula value, Pattern pattern, ScalarFunction function, Formula? other = null)
    {
        var dependence = value.Dependence | (other?.Dependence ?? Dependence.None);
        All.Add(new(function)
        {
            Key = key,
            Role = role,
            Field = field,
            Dependence = role == LoadRole.InitialLoad ? dependence & ~Dependence.Time : dependence,
            Origin = value.Origin,
            Pattern = pattern,
        });
    }
}
