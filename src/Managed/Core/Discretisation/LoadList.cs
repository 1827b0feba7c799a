using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Time;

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
                AddOnFacets(condition);
        }
        foreach (var (index, source) in definition.PointSources.Index())
        {
            AddSource($"sources.{source.Name}.water", Field.Pressure, source.Water, index);
            AddSource($"sources.{source.Name}.heat", Field.Temperature, source.Heat, index);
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
            var (density, data) = MeshDataFormula.Split(material.Properties[RockProperties.Density.Key][0]);
            var pattern = new Pattern.InCells(index, definition.Gravity) { MeshData = data };
            AddOnMaterial($"{table}.weight", material, density, pattern);
            var (porosity, ofPorosity) = MeshDataFormula.Split(material.Properties[RockProperties.Porosity.Key][0]);
            if (material.Retention?.DensityDeficit(material.Start, porosity) is { } deficit)
                AddOnMaterial($"{table}.weight_deficit", material, deficit, pattern with { MeshData = ofPorosity });
        }

        var (biot, ofBiot) = MeshDataFormula.Split(material.Properties[RockProperties.BiotCoefficient.Key][0]);
        Formula pressure = material.InitialPoreStress;
        if (definition.Initial.Stress is null && !pressure.IsZero() && material.Period.Contains(0))
        {
            var divergence = new Pattern.InCells(index, default, [1, 1, 1, 0, 0, 0]) { MeshData = ofBiot };
            Add($"{table}.pore_pressure@initial", LoadRole.InitialLoad, Field.Displacement, pressure, divergence,
                (parameters, position, _) => biot.Evaluate(parameters, position) * pressure.Evaluate(parameters, position), biot);
        }
    }

    private void AddGivenStress(int dimension)
    {
        // One load serves all the materials that stay throughout, unless one of them has a stress of its own.
        bool isShared = !definition.Materials.Any(material => material.Period == Period.Always && material.OwnStress is not null);
        foreach (var (part, name) in Symmetric.Parts.Index())
        {
            // In 2D no test function has a yz or xz strain, and only an axisymmetric one has a zz strain.
            if (dimension == 2 && (part > 3 || (part == 2 && !definition.Mesh.Axisymmetric)))
                continue;
            var tensor = new double[Symmetric.Parts.Count];
            tensor[part] = -1;
            if (isShared && definition.Initial.Stress is { } shared)
                AddLoad($"initial.stress.{name}", Field.Displacement, shared[part], new Pattern.InCells(null, default, tensor));
            foreach (var (index, material) in definition.Materials.Index())
            {
                if (!(isShared && material.Period == Period.Always) && material.Start.Stress?[part] is { } own && !own.IsZero())
                {
                    AddOnMaterial(
                        $"materials.{material.Group}.initial_stress.{name}", material, own,
                        new Pattern.InCells(index, default, tensor));
                }
            }
        }
    }

    /// <summary>A force that acts while a material is there, and then with its support.</summary>
    private void AddOnMaterial(string key, MaterialDefinition material, Formula value, Pattern pattern)
    {
        AddLoad(key, Field.Displacement, WindowedLoad.Of(value, material.Period), pattern);
        AddSupported(key, material, value, pattern);
    }

    private void AddSupported(string key, MaterialDefinition material, Formula value, Pattern pattern)
    {
        if (material.Support is { } support && !value.IsZero())
            AddLoad($"{key}@support", Field.Displacement, new SupportedLoad(value, material.Period, support), pattern);
    }

    /// <summary>A traction on a material that is dug out is one of its last forces.</summary>
    private void AddOnFacets(Condition condition)
    {
        foreach (var (key, phase, period) in ByPhase(condition.Key, condition.Period))
        {
            AddLoad(key, condition.Field, WindowedLoad.Of(condition.Value, period), new Pattern.OnBoundary(condition, phase));
            foreach (var (index, material) in definition.Materials.Index().Where(each => each.Item.Support is not null))
            {
                if (condition.Field == Field.Displacement && definition.Phases.At(material.Period.Until) == phase)
                {
                    AddSupported(
                        $"{key}.{material.Group}", material, condition.Value, new Pattern.OnBoundary(condition, phase, index));
                }
            }
        }
    }

    private void AddSource(string name, int field, Formula? rate, int source)
    {
        foreach (var (key, phase, period) in ByPhase(name, Period.Always))
            AddLoad(key, field, rate is null ? null : WindowedLoad.Of(rate, period), new Pattern.AtPoint(source, phase));
    }

    /// <summary>In a staged case, where a load acts can change from one phase to the next, so it is a load in each.</summary>
    private IEnumerable<(string Key, int Phase, Period Period)> ByPhase(string key, Period period) => definition.IsStaged
        ? definition.Phases.During(period).Select(phase => ($"{key}@{phase}", phase, definition.Phases[phase]))
        : [(key, 0, Period.Always)];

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
        Formula value = condition.Value, initial = condition.Field switch
        {
            Field.Pressure => definition.Initial.Pressure,
            Field.Temperature => definition.Initial.Temperature,
            _ => Formula.Constant(0),
        };
        bool same = (value.Dependence | initial.Dependence) == Dependence.None
            ? value.Evaluate([]) == initial.Evaluate([])
            : value.Text == initial.Text;
        foreach (var (key, phase, period) in same ? [] : ByPhase(condition.Key, condition.Period))
        {
            var pattern = new Pattern.OnBoundary(condition, phase);
            Add(key, LoadRole.Prescribed, condition.Field, WindowedLoad.Of(value, period), pattern,
                (parameters, position, time) => period.At(parameters).Contains(time)
                    ? value.Evaluate(parameters, position, time) - initial.Evaluate(parameters, position)
                    : 0,
                WindowedLoad.Of(initial, period));
        }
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
