using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>A case at one choice of its parameters: its laws and its initial state.</summary>
internal sealed class CaseInstance
{
    private readonly PointLaw?[] laws;
    private readonly PropertySampler?[] samplers;
    private readonly Surroundings surroundings;
    private double? leastBulkModulus;

    public CaseInstance(CaseDefinition definition, double[] parameters)
        : this(definition, parameters, new Surroundings(definition.Water.At(parameters), definition.Gravity))
    {
    }

    private CaseInstance(CaseDefinition definition, double[] parameters, Surroundings surroundings) =>
        (Case, Parameters, this.surroundings, laws, samplers) = (
            definition, parameters, surroundings, new PointLaw?[definition.Terms.Count],
            new PropertySampler?[definition.Materials.Count]);

    public CaseDefinition Case { get; }

    public double[] Parameters { get; }

    /// <summary>The weight of each geometry of a reduced model. A mesh that does not move has one.</summary>
    public double[] Geometry => field ??= Case.Mesh.Interpolation?.Weights(Parameters) ?? [1];

    /// <summary>The same without gravity. In an instant, its momentum balance is the preliminary solve's elasticity.</summary>
    public CaseInstance Weightless => field ??= new(Case, Parameters, surroundings with { Gravity = default });

    /// <summary>The case's, with the bounds that they have at these parameters.</summary>
    public Phases Phases => field ??= Case.Phases.For(Parameters);

    /// <inheritdoc cref="Timeline.Breakpoints"/>
    public Breakpoint[] Breakpoints => field ??= Case.Timeline.Breakpoints(Parameters);

    /// <summary>The drained one of the softest material, in Pa.</summary>
    public double LeastBulkModulus =>
        leastBulkModulus ??= Case.Materials.Min(material => material.Law.BulkModulus(material.At(Parameters)));

    /// <summary>When one of the case's terms acts.</summary>
    public Period PeriodOf(int term) => Case.Terms[term].Period.At(Parameters);

    /// <summary>Of one of the case's terms.</summary>
    public PointLaw Law(int term) => laws[term] ??= Case.Terms[term].CreateLaw(Parameters, surroundings);

    /// <summary>Those of a term's law that apply to it.</summary>
    public Limit[] Limits(int term) =>
        [.. Law(term).Declaration.Limits.Except(Case.Terms[term].Waived).Except(Case.Water.IsIapws ? [] : RockLimits.OfIapws)];

    /// <summary>Whether a term's stress is that of its <see cref="InitialTangent"/> everywhere and always.</summary>
    public bool HasLinearStress(int term) =>
        Law(term).Declaration.IsLinearElastic && Case.Terms[term].Material is { } index && !Varies(Case.Materials[index]);

    /// <summary>The points at t = 0. A stress in equilibrium is not known here, and is left at zero.</summary>
    public PointStates InitialStates(int term, ReadOnlySpan<Point3> positions, Matrix? extents = null)
    {
        Matrix initial = new(InitialRow.Count, positions.Length), loads = new(Case.Terms[term].Loads.Count, positions.Length);
        FillWithGradient(Case.Initial.Pressure, positions, initial, InitialRow.Pressure, InitialRow.GradPressure);
        FillWithGradient(Case.Initial.Temperature, positions, initial, InitialRow.Temperature, InitialRow.GradTemperature);
        for (int part = 0; part < (Case.Initial.Stress?.Count ?? 0); part++)
            Fill(Case.Initial.Stress![part], positions, 0, initial[InitialRow.Stress + part]);

        // A term that changes with time gets its loads at each stage. Until then they only have to be valid.
        Period period = PeriodOf(term);
        FillLoads(term, positions, (Math.Max(0, period.From) + Math.Min(Case.Times[^1], period.Until)) / 2, loads);
        var states = new PointStates(Law(term).Declaration, initial, loads, extents)
        {
            Coefficients = CoefficientsAt(term, positions, extents),
        };
        if (Law(term) is StagedLaw staged && !period.Contains(0))
            SetPlacedState(staged, Case.Materials[Case.Terms[term].Material!.Value], positions, states);
        return states;
    }

    /// <summary>A row for each of the term's loads.</summary>
    /// <exception cref="InputException">A value is outside its valid range.</exception>
    public void FillLoads(int term, ReadOnlySpan<Point3> positions, double time, Matrix rows)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            var (key, formula, property) = Case.Terms[term].Loads[row];
            Fill(formula, positions, time, rows[row]);
            for (int point = 0; point < positions.Length; point++)
            {
                if (rows[row, point] is var value && !property.Valid.Contains(value))
                    throw new InputException(Load.Invalid(key, formula.Origin, value, property.Valid, positions[point], time));
            }
        }
    }

    private bool Varies(MaterialDefinition material) =>
        material.Varies || (Case.Water.IsIapws && material.StartVaries && !material.IsDry);

    /// <summary>Null where they are the same everywhere. A place that brings no mesh data gets the typical ones.</summary>
    /// <exception cref="InputException">A property is outside its valid range.</exception>
    private Matrix? CoefficientsAt(int term, ReadOnlySpan<Point3> positions, Matrix? extents)
    {
        if (Case.Terms[term].Material is not { } index)
            return null;
        MaterialDefinition material = Case.Materials[index];
        if (!Varies(material))
            return null;
        PropertySampler sampler = samplers[index] ??= new(material, Parameters);
        Point3[] places = [.. positions];
        double[] data = [.. material.TypicalSite?.Data ?? []];
        return Law(term).Coefficients!.AtPoints(places.Length, point =>
        {
            for (int column = 0; extents is not null && column < data.Length; column++)
                data[column] = extents[Symmetric.Parts.Count + column, point];
            PropertyValues values = sampler.At(new(places[point], data));
            return sampler.Outside(property => property.Valid) is var ((key, formula, property), value)
                ? throw new InputException(Load.Invalid(key, formula.Origin, value, property.Valid, places[point], 0))
                : values;
        });
    }

    /// <summary>A placed material is free of stress at its own p and T. The gradients go on counting from the case's.</summary>
    private void SetPlacedState(StagedLaw law, MaterialDefinition material, ReadOnlySpan<Point3> positions, PointStates states)
    {
        states.Initial.Slice(InitialRow.Stress, Symmetric.Parts.Count).Values.Clear();
        Set(material.PlacedPressure, positions, states.Initial[InitialRow.Pressure], law.Offsets(states, Field.Pressure));
        Span<double> warmer = law.Offsets(states, Field.Temperature);
        Set(material.PlacedTemperature, positions, states.Initial[InitialRow.Temperature], warmer);
        // The enthalpy of water must count from the same temperature on both sides of the material's border.
        for (int point = 0; point < warmer.Length && !material.IsDry; point++)
        {
            double halfway = states.Initial[InitialRow.Temperature, point] - warmer[point] / 2;
            Water water = surroundings.Water.At(halfway, states.Initial[InitialRow.Pressure, point]);
            states.Old[Variable.Enthalpy, point] += water.HeatCapacity * warmer[point];
        }

        void Set(Formula? own, ReadOnlySpan<Point3> places, Span<double> initial, Span<double> offsets)
        {
            if (own is null)
                return;
            Dense.AddScaled(-1, initial, offsets);
            Fill(own, places, 0, initial);
            Dense.AddScaled(1, initial, offsets);
        }
    }

    private void FillWithGradient(Formula formula, ReadOnlySpan<Point3> positions, Matrix rows, int valueRow, int gradientRow)
    {
        Fill(formula, positions, 0, rows[valueRow]);
        for (int point = 0; point < positions.Length && formula.Dependence.HasFlag(Dependence.Position); point++)
        {
            (rows[gradientRow, point], rows[gradientRow + 1, point], rows[gradientRow + 2, point]) =
                formula.Gradient(Parameters, positions[point]);
        }
    }

    private void Fill(Formula formula, ReadOnlySpan<Point3> positions, double time, Span<double> row)
    {
        if (!formula.Dependence.HasFlag(Dependence.Position))
        {
            row.Fill(formula.Evaluate(Parameters, time: time));
            return;
        }
        for (int point = 0; point < positions.Length; point++)
            row[point] = formula.Evaluate(Parameters, positions[point], time);
    }
}
