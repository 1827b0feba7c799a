using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Cases;

/// <summary>
/// Gives a material's properties at one site after another, for one choice of the parameters. A formula of the state gives its
/// value in the initial state, and its constants.
/// </summary>
internal sealed class PropertySampler
{
    private readonly MaterialDefinition material;
    private readonly double[] parameters;
    private readonly PropertyValues values;
    private readonly double[] kelvin = new double[1], pressure = new double[1];

    // What has to be evaluated at each site. Those of the state read the others.
    private readonly List<Entry> ofPlace = [], ofState = [];
    private Water? waterOfPores;

    public PropertySampler(MaterialDefinition material, double[] parameters)
    {
        (this.material, this.parameters) = (material, parameters);
        var byKey = new Dictionary<string, double[]>(material.Properties.Count + 2);
        Add(FieldProperties.Temperature.Key, [material.Start.Temperature], kelvin, isProperty: false);
        Add(FieldProperties.Pressure.Key, [material.Start.Pressure], pressure, isProperty: false);
        foreach (var (key, formulas) in material.Properties)
            Add(key, formulas, new double[formulas.Length], isProperty: true);
        foreach (var (program, constants) in material.StateFormulas.Values)
            Add(program.Key, constants, new double[constants.Length], isProperty: false);
        values = material.StateFormulas.Count == 0 ? new(byKey) : new(byKey)
        {
            StateFormulas = material.Properties.Where(entry => entry.Value.Any(material.StateFormulas.ContainsKey)).ToDictionary(
                entry => entry.Key, entry => Array.ConvertAll(entry.Value, ProgramOf)),
        };

        StateFormula? ProgramOf(Formula formula) => material.StateFormulas.GetValueOrDefault(formula).Program;

        void Add(string key, Formula[] formulas, double[] numbers, bool isProperty)
        {
            byKey[key] = numbers;
            for (int index = 0; index < formulas.Length; index++)
            {
                Formula formula = formulas[index];
                bool readsState = formula.Dependence.HasFlag(Dependence.Variables);
                if (!readsState && !MaterialDefinition.IsOfPlace(formula))
                {
                    numbers[index] = formula.Evaluate(parameters);
                    continue;
                }
                Property? property = isProperty ? material.Declarations.First(each => each.Key == key) : null;
                (readsState ? ofState : ofPlace).Add(new(formula, numbers, index, property));
            }
        }
    }

    /// <summary>Only a formula of the stress needs it.</summary>
    private Formula PoreStress => field ??=
        values.LastStateVariable >= StateVariable.MeanEffectiveStress ? material.InitialPoreStress : Formula.Constant(0);

    /// <summary>They last until the next call. Without a site, whatever differs from place to place is NaN.</summary>
    public PropertyValues At(Site? site)
    {
        foreach (var (formula, numbers, index, _) in ofPlace)
        {
            var (scale, column) = MeshDataFormula.Split(formula);
            numbers[index] = Evaluate(scale, site) * (column is null ? 1 : site?.Data[column.Value] ?? double.NaN);
        }
        if (ofState.Count > 0)
            EvaluateState(site, null, 0);
        return values;
    }

    /// <summary>Likewise, but with one of the <see cref="StateVariable"/>s moved, for the formulas that read no other.</summary>
    public PropertyValues At(Site site, int variable, double value)
    {
        At(site);
        EvaluateState(site, variable, value);
        return values;
    }

    /// <summary>Of the properties that vary, the first that is outside a range at the last site; or null.</summary>
    public (CaseValue Which, double Value)? Outside(Func<Property, Interval> rangeOf)
    {
        foreach (List<Entry> entries in (ReadOnlySpan<List<Entry>>)[ofPlace, ofState])
        {
            foreach (var (formula, numbers, index, property) in entries)
            {
                if (property is null || rangeOf(property).Contains(numbers[index]) || IsUnknown(formula))
                    continue;
                string key = CaseValue.KeyOf(property, material.Properties[property.Key], index);
                return (new($"materials.{material.Group}.{key}", formula, property), numbers[index]);
            }
        }
        return null;
    }

    /// <summary>A stress in equilibrium is not known before it has been solved for.</summary>
    private bool IsUnknown(Formula formula) => material.Start.Stress is null
        && material.StateFormulas.TryGetValue(formula, out var split)
        && split.Program.LastVariable >= StateVariable.MeanEffectiveStress;

    private double Evaluate(Formula formula, Site? site) => site is null && MaterialDefinition.IsOfPlace(formula)
        ? double.NaN
        : formula.Evaluate(parameters, site?.Position ?? default);

    private void EvaluateState(Site? site, int? moved, double value)
    {
        Span<double> state = stackalloc double[StateVariable.Count], stress = stackalloc double[Symmetric.Parts.Count];
        for (int part = 0; part < stress.Length; part++)
            stress[part] = material.Start.Stress is { } given ? Evaluate(given[part], site) : double.NaN;
        state[StateVariable.Temperature] = kelvin[0];
        state[StateVariable.Pressure] = material.IsDry ? 0 : pressure[0];
        state[StateVariable.Porosity] = values[RockProperties.Porosity];
        if (moved is { } variable)
            state[variable] = value;
        Point3 position = site?.Position ?? new(double.NaN, double.NaN, double.NaN);
        if (!material.IsDry)
            SetPores(position, state);
        StateVariable.SetStresses(stress, values[RockProperties.BiotCoefficient] * Evaluate(PoreStress, site), state);
        foreach (var (formula, numbers, index, _) in ofState)
        {
            if (moved is null || ((Expression)formula).VariablesUsed.All(each => Follows(each, moved.Value)))
                numbers[index] = ((Expression)formula).Evaluate(parameters, position, 0, state);
        }
    }

    /// <summary>Whether one variable is settled by the other.</summary>
    private static bool Follows(int variable, int moved) =>
        variable == moved || (moved == StateVariable.Pressure && variable is StateVariable.Suction or StateVariable.Saturation);

    private void SetPores(Point3 position, Span<double> state)
    {
        Water water = waterOfPores ??= material.WaterAt(parameters);
        double suction = state[StateVariable.Suction] = water.SuctionAt(state[StateVariable.Pressure]);
        state[StateVariable.Saturation] = material.Retention?.At(parameters, position, suction) ?? 1;
        state[StateVariable.RelativeHumidity] =
            Pack128.Scalar(water.HumidityAt(Pack128.Of(suction), Pack128.Of(state[StateVariable.Temperature])));
    }

    /// <summary>A formula, where its value goes, and the property that it gives, if any.</summary>
    private readonly record struct Entry(Formula Formula, double[] Numbers, int Index, Property? Property);
}
