using System.Buffers;
using RomPetsc.Cases;
using RomPetsc.Cases.Terms;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>A case at one choice of its parameters: its laws and its initial state.</summary>
internal sealed class CaseInstance
{
    private readonly TermLaws laws;
    private readonly PropertySampler?[] samplers;
    private double? leastBulkModulus;

    public CaseInstance(CaseDefinition definition, double[] parameters)
        : this(definition, parameters, new TermLaws(definition, parameters))
    {
    }

    private CaseInstance(CaseDefinition definition, double[] parameters, TermLaws laws) =>
        (Case, Parameters, this.laws, samplers) =
            (definition, parameters, laws, new PropertySampler?[definition.Materials.Count]);

    public CaseDefinition Case { get; }

    public double[] Parameters { get; }

    /// <summary>The weight of each geometry of a reduced model. A mesh that does not move has one.</summary>
    public double[] Geometry => field ??= Case.Mesh.Interpolation?.Weights(Parameters) ?? [1];

    /// <summary>The same without gravity. In an instant, its momentum balance is the preliminary solve's elasticity.</summary>
    public CaseInstance Weightless => field ??= new(Case, Parameters, laws.WithoutGravity());

    /// <summary>The case's, with the bounds that they have at these parameters.</summary>
    public Phases Phases => field ??= Case.Phases.For(Parameters);

    /// <inheritdoc cref="Timeline.Breakpoints"/>
    public Breakpoint[] Breakpoints => field ??= Case.Timeline.Breakpoints(Parameters);

    /// <summary>The drained one of the softest material, in Pa.</summary>
    public double LeastBulkModulus => leastBulkModulus ??= laws.LeastBulkModulus();

    /// <summary>Whether every material <see cref="LawDeclaration.HasSmoothFlow"/>.</summary>
    public bool HasSmoothFlow => Enumerable.Range(0, Case.Materials.Count).All(term => Law(term).Declaration.HasSmoothFlow);

    /// <summary>When one of the case's terms acts.</summary>
    public Period PeriodOf(int term) => Case.Terms[term].Period.At(Parameters);

    /// <summary>Of one of the case's terms.</summary>
    public PointLaw Law(int term) => laws[term];

    /// <summary>Those of a term's law that apply to it.</summary>
    public Limit[] Limits(int term) => [.. Law(term).Declaration.Limits.Except(Case.Terms[term].Waived)];

    /// <summary>Whether a term's stress is that of its <see cref="InitialTangent"/> everywhere and always.</summary>
    public bool HasLinearStress(int term) => Law(term).Declaration.IsLinearElastic && Case.Terms[term].Material is { } index
        && !Case.Materials[index].CoefficientsVary && !HasOffsets(Case.Materials[index]);

    /// <summary>The points at t = 0. A stress in equilibrium is not known here, and is left at zero.</summary>
    public PointStates InitialStates(int term, ReadOnlySpan<Point3> positions, Matrix? extents = null)
    {
        Matrix initial = new(InitialRow.Count, positions.Length), loads = new(Case.Terms[term].Loads.Count, positions.Length);
        MaterialDefinition? material = Case.Terms[term].Material is { } index ? Case.Materials[index] : null;
        FillReference(Field.Pressure, positions, extents, initial);
        FillReference(Field.Temperature, positions, extents, initial);
        for (int part = 0; part < (material?.Start.Stress?.Count ?? 0); part++)
            Fill(material!.Start.Stress![part], positions, 0, initial[InitialRow.Stress + part]);

        // A term that changes with time gets its loads at each stage. Until then they only have to be valid.
        Period period = PeriodOf(term);
        FillLoads(term, positions, (Math.Max(0, period.From) + Math.Min(Case.Times[^1], period.Until)) / 2, loads);
        var states = new PointStates(Law(term).Declaration, initial, loads, extents)
        {
            Coefficients = CoefficientsAt(term, positions, extents),
            Offsets = material is not null && HasOffsets(material) ? new(Field.Count, positions.Length) : null,
        };
        if (states.Offsets is not null)
            SetOwnStart(material!, positions, states);
        return states;
    }

    /// <summary>Likewise with that stress, from the preliminary solve's displacement. It is empty if there was none.</summary>
    public PointStates InitialStates(PointSet set, ReadOnlySpan<double> initialDisplacement)
    {
        PointStates states = InitialStates(set.Term, set.Positions, set.Extents);
        if (initialDisplacement.IsEmpty)
            return states;

        // σ₀ is the skeleton's instant answer to the displacement, less what the pores carry.
        double[] buffer = ArrayPool<double>.Shared.Rent((Strain.Count + PointOutputs.Count) * set.Points);
        Span<double> changes = buffer.AsSpan(0, Strain.Count * set.Points), outputs = buffer.AsSpan(changes.Length);
        changes.Clear();
        set.Interpolate(Field.InitialDisplacement, initialDisplacement, set.RowsOf(Field.Displacement, changes));
        Law(set.Term).Report(changes, states, default, outputs);

        // Without a σ₀, the total stress is that answer, and the effective stress exceeds it by what the pores carry.
        Span<double> stress = states.Initial.Slice(InitialRow.Stress, 6).Values;
        Dense.AddScaled(2, outputs.Slice(PointOutputs.TotalStress * set.Points, stress.Length), stress);
        Dense.AddScaled(-1, outputs.Slice(PointOutputs.EffectiveStress * set.Points, stress.Length), stress);
        ArrayPool<double>.Shared.Return(buffer);
        return states;
    }

    /// <summary>Whether a term's points start alike at all parameters, but for a stress in equilibrium.</summary>
    public bool HasFixedStart(int term) =>
        Case.Mesh.Move is null && Case.Terms[term] is { Loads.Count: 0, Material: { } index }
        && Case.Materials[index] is { CoefficientsVary: false } material && !HasOffsets(material)
        && (material.Start.Stress ?? []).Append(Case.Initial.Pressure).Append(Case.Initial.Temperature)
            .All(formula => !formula.Dependence.HasFlag(Dependence.Parameters));

    /// <summary>A time at which a term acts, even if the run ends before that. It is zero if it acts from the start.</summary>
    public double TimeWithin(int term) =>
        PeriodOf(term) is var period && period.Contains(0) ? 0 : Math.Min(period.Until, 2 * period.From + Case.Times[^1]);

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

    /// <summary>Null where they are the same everywhere. A place that brings no mesh data gets the typical ones.</summary>
    /// <exception cref="InputException">A property is outside its valid range.</exception>
    private Matrix? CoefficientsAt(int term, ReadOnlySpan<Point3> positions, Matrix? extents)
    {
        if (Case.Terms[term].Material is not { } index)
            return null;
        MaterialDefinition material = Case.Materials[index];
        if (!material.CoefficientsVary)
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

    private bool HasOffsets(MaterialDefinition material) =>
        (material.OwnPressure ?? material.OwnTemperature) is not null || Case.Source.InitialInterpolation.Fields.Length > 0;

    /// <summary>The value and the gradient of the field from which the unknown change of p or T counts.</summary>
    private void FillReference(int field, ReadOnlySpan<Point3> positions, Matrix? extents, Matrix initial)
    {
        var (formula, rows) = (Case.Initial[field], initial.Slice(InitialRow.Of(field), 4));
        if (extents?.Rows >= CellNodes.EndRow(Case) && Case.Source.InitialInterpolation.Fields.Contains(field))
        {
            CellNodes.Interpolate(formula, this, extents, rows);
            return;
        }
        Fill(formula, positions, 0, rows[0]);
        for (int point = 0; point < positions.Length && formula.Dependence.HasFlag(Dependence.Position); point++)
            (rows[1, point], rows[2, point], rows[3, point]) = formula.Gradient(Parameters, positions[point]);
    }

    /// <summary>
    /// Each point starts from the material's own formulas, so it brings exactly their heat and water. The gradients go on
    /// counting from the reference.
    /// </summary>
    private void SetOwnStart(MaterialDefinition material, ReadOnlySpan<Point3> positions, PointStates states)
    {
        foreach (int field in (ReadOnlySpan<int>)[Field.Pressure, Field.Temperature])
        {
            Span<double> initial = states.Initial[InitialRow.Of(field)], offsets = states.Offsets![field];
            Dense.AddScaled(-1, initial, offsets);
            Fill(material.Start[field], positions, 0, initial);
            Dense.AddScaled(1, initial, offsets);
        }
        laws.OffsetState(material, states);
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
