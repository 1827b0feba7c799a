using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;
using RomPetsc.Physics.Unsaturated;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// The rock in some groups of cells. Properties are formulas by key: one, two along and across the bedding, or three.
/// </summary>
internal sealed record MaterialDefinition(
    string Group, RockLaw Law, IReadOnlyDictionary<string, Formula[]> Properties, Formula? HeatSource, Origin Origin)
{
    /// <summary>Those of the mesh that it fills.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [Group];

    /// <summary>When it is there. Its heat source is already zero at other times.</summary>
    public Period Period { get; init; } = Period.Always;

    /// <summary>Once it is dug out, the share of its last forces that still acts; null for none. Zero until then.</summary>
    public Formula? Support { get; init; }

    /// <summary>From its own <c>initial</c>; null leaves it to the case's.</summary>
    public Formula? OwnTemperature { get; init; }

    /// <inheritdoc cref="OwnTemperature"/>
    public Formula? OwnPressure { get; init; }

    /// <summary>Likewise, but null leaves a material that is placed later free of stress.</summary>
    public IReadOnlyList<Formula>? OwnStress { get; init; }

    /// <summary>If set, its <see cref="OwnPressure"/> follows from this.</summary>
    public Formula? OwnSaturation { get; init; }

    /// <summary>Its state at t = 0, or that in which it is placed.</summary>
    public InitialState Start { get; private init; } = null!;

    /// <summary>That of its case.</summary>
    public WaterDefinition Water { get; private init; } = null!;

    /// <summary>The declarations of its <see cref="Properties"/>.</summary>
    public IEnumerable<Property> Declarations => Law.AllProperties.Concat(UnsaturatedKeys);

    /// <summary>Those of its retention curve and all that goes with it; none if it stays saturated.</summary>
    public IReadOnlyList<Property> UnsaturatedKeys { get; init; } = [];

    public bool CanDesaturate => Properties.ContainsKey(UnsaturatedProperties.Retention.Key);

    /// <summary>Null if it stays saturated.</summary>
    public RetentionCurve? Retention { get; private init; }

    /// <summary>Its pores carry b times this at the start, in Pa.</summary>
    public Formula InitialPoreStress => Retention?.PoreStressAt(
        Start.Pressure, (PoreStressForm)Properties[UnsaturatedProperties.EffectiveStress.Key][0].Evaluate([])) ?? Start.Pressure;

    /// <summary>The <see cref="CaseSource.TypicalSites"/> of its case.</summary>
    public Dictionary<string, double[]> TypicalSites { get; private init; } = [];

    /// <summary>Null until the case has been bound to its mesh, and where nothing varies.</summary>
    public Site? TypicalSite =>
        TypicalSites.TryGetValue(Group, out double[]? site) ? new(new(site[0], site[1], site[2]), site[3..]) : null;

    /// <summary>Whether any property differs from place to place.</summary>
    public bool Varies { get; } = Properties.Values.Any(formulas => formulas.Any(IsOfPlace));

    /// <summary>Whether a property of its skeleton does.</summary>
    public bool StiffnessVaries => Law.Properties.Any(property => Properties.GetValueOrDefault(property.Key, []).Any(IsOfPlace));

    /// <summary>Whether any number of its law does. Under IAPWS or a retention curve, some follow the initial state.</summary>
    public bool CoefficientsVary =>
        Varies || ((CanDesaturate || Water.IsIapws) && (IsOfPlace(Start.Pressure) || IsOfPlace(Start.Temperature)) && !IsDry);

    /// <summary>The properties that read the state, each formula split into its program and its constants.</summary>
    public IReadOnlyDictionary<Formula, (StateFormula Program, Formula[] Constants)> StateFormulas { get; } =
        Properties.Values.SelectMany(formulas => formulas).Distinct().OfType<Expression>()
            .Where(formula => formula.Dependence.HasFlag(Dependence.Variables)).Index()
            .ToDictionary(each => (Formula)each.Item, each => Split(each.Item, $"constants of formula {each.Index}"));

    /// <summary>Whether it has no pores: it holds no water, lets none through, and feels no pore pressure.</summary>
    public bool IsDry => RockProperties.Hydraulic.All(IsZero);

    /// <summary>Whether the advection of heat is stabilised in it.</summary>
    public bool Upwind { get; init; }

    /// <summary>Whether a property is zero at all parameters.</summary>
    public bool IsZero(Property property) =>
        Properties[property.Key].All(formula => formula.Dependence == Dependence.None && formula.Evaluate([]) == 0);

    public static bool IsOfPlace(Formula formula) => (formula.Dependence & (Dependence.Position | Dependence.MeshData)) != 0;

    /// <summary>The same, as a part of a case.</summary>
    public MaterialDefinition Within(InitialState initial, WaterDefinition water, CaseSource source)
    {
        RetentionCurve? retention =
            Properties.GetValueOrDefault(UnsaturatedProperties.Retention.Key) is [Expression curve] ? new(curve, water) : null;
        Formula? pressure = OwnSaturation is null ? OwnPressure : retention?.PressureAt(OwnSaturation);
        return this with
        {
            TypicalSites = source.TypicalSites,
            Water = water,
            Retention = retention,
            OwnPressure = pressure,
            Start = new(
                OwnTemperature ?? initial.Temperature, pressure ?? initial.Pressure,
                OwnStress ?? (Period.Contains(0) ? initial.Stress : InitialState.NoStress), initial.Origin),
        };
    }

    /// <summary>The water in its pores.</summary>
    public Water WaterAt(double[] parameters) => CanDesaturate ? Water.At(parameters).BesideAir : Water.At(parameters);

    /// <summary>At its <see cref="TypicalSite"/>. While that is unknown, whatever differs from place to place is NaN.</summary>
    public PropertyValues At(double[] parameters) => new PropertySampler(this, parameters).At(TypicalSite);

    private static (StateFormula, Formula[]) Split(Expression formula, string key)
    {
        var (program, constants) = formula.SplitOffConstants(StateVariable.Count);
        return (new(key, new PackProgram(program), constants.Length), constants);
    }
}

/// <summary>A place in the mesh, with its cell's value of each of the case's <see cref="CaseDefinition.MeshData"/>.</summary>
internal readonly record struct Site(Point3 Position, double[] Data);
