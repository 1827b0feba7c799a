using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;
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

    /// <summary>Its state at t = 0, or that in which it is placed.</summary>
    public InitialState Start { get; private init; } = null!;

    /// <summary>The <see cref="CaseSource.TypicalSites"/> of its case.</summary>
    public Dictionary<string, double[]> TypicalSites { get; private init; } = [];

    /// <summary>Null until the case has been bound to its mesh, and where nothing varies.</summary>
    public Site? TypicalSite =>
        TypicalSites.TryGetValue(Group, out double[]? site) ? new(new(site[0], site[1], site[2]), site[3..]) : null;

    /// <summary>Whether any property differs from place to place.</summary>
    public bool Varies { get; } = Properties.Values.Any(formulas => formulas.Any(IsOfPlace));

    /// <summary>Whether a property of its skeleton does.</summary>
    public bool StiffnessVaries => Law.Properties.Any(property => Properties.GetValueOrDefault(property.Key, []).Any(IsOfPlace));

    /// <summary>Whether its p or T at the start differs from place to place.</summary>
    public bool StartVaries => IsOfPlace(Start.Pressure) || IsOfPlace(Start.Temperature);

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
    public MaterialDefinition Within(InitialState initial, CaseSource source) => this with
    {
        TypicalSites = source.TypicalSites,
        Start = new(
            OwnTemperature ?? initial.Temperature, OwnPressure ?? initial.Pressure,
            OwnStress ?? (Period.Contains(0) ? initial.Stress : InitialState.NoStress), initial.Origin),
    };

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
