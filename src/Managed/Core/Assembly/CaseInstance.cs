using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>A case at one choice of its parameters: its laws and its initial state.</summary>
internal sealed class CaseInstance
{
    private readonly Dictionary<LawKey, PointLaw> laws = [];
    private readonly PropertyValues[] rocks;
    private readonly Surroundings surroundings;
    private CaseInstance? weightless;

    public CaseInstance(CaseDefinition definition, double[] parameters)
        : this(definition, parameters, [.. definition.Materials.Select(material => material.At(parameters))],
            new Surroundings(definition.Water.At(parameters), definition.Gravity))
    {
    }

    private CaseInstance(CaseDefinition definition, double[] parameters, PropertyValues[] rocks, Surroundings surroundings) =>
        (Case, Parameters, this.rocks, this.surroundings) = (definition, parameters, rocks, surroundings);

    public CaseDefinition Case { get; }

    public double[] Parameters { get; }

    /// <summary>The same without gravity. For dt = 0 its momentum balance is the preliminary solve's plain elasticity.</summary>
    public CaseInstance Weightless => weightless ??= new(Case, Parameters, rocks, surroundings with { Gravity = default });

    public PointLaw Law(LawKey key)
    {
        if (!laws.TryGetValue(key, out PointLaw? law))
        {
            laws[key] = law = Case.Materials[key.Material].Law.Create(
                rocks[key.Material], surroundings with { CarriedEnthalpyOnly = key.CarriedEnthalpyOnly });
        }
        return law;
    }

    public double BiotCoefficient(int material) => rocks[material][RockProperties.BiotCoefficient];

    /// <summary>The points at t = 0. A stress in equilibrium is not known here, and is left at zero.</summary>
    public PointStates InitialStates(LawKey key, ReadOnlySpan<Point3> positions)
    {
        var states = new PointStates(positions.Length, Law(key).InternalVariables);
        FillWithGradient(Case.Initial.Pressure, positions, states.Initial, InitialRow.Pressure, InitialRow.GradPressure);
        FillWithGradient(Case.Initial.Temperature, positions, states.Initial, InitialRow.Temperature, InitialRow.GradTemperature);
        for (int part = 0; part < (Case.Initial.Stress?.Count ?? 0); part++)
            Fill(Case.Initial.Stress![part], positions, states.Initial[InitialRow.Stress + part]);
        return states;
    }

    private void FillWithGradient(Formula formula, ReadOnlySpan<Point3> positions, Matrix rows, int valueRow, int gradientRow)
    {
        Fill(formula, positions, rows[valueRow]);
        for (int point = 0; point < positions.Length && formula.Dependence.HasFlag(Dependence.Position); point++)
        {
            (rows[gradientRow, point], rows[gradientRow + 1, point], rows[gradientRow + 2, point]) =
                formula.Gradient(Parameters, positions[point]);
        }
    }

    private void Fill(Formula formula, ReadOnlySpan<Point3> positions, Span<double> row)
    {
        if (!formula.Dependence.HasFlag(Dependence.Position))
        {
            row.Fill(formula.Evaluate(Parameters));
            return;
        }
        for (int point = 0; point < positions.Length; point++)
            row[point] = formula.Evaluate(Parameters, positions[point]);
    }
}
