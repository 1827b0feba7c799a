using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>
/// Runs the laws at sets of points through the stages of a run, and keeps their states. What it returns lasts until the next
/// call.
/// </summary>
internal sealed class MaterialPoints
{
    private readonly IReadOnlyList<PointSet> sets;
    private readonly PointLaw[] laws;
    private readonly PointStates[] states;
    private readonly double[][] weights;
    private readonly Matrix changes, results;
    private readonly double[] noWeights;
    private CaseInstance instance = null!;
    private PointTangent? tangent;
    private int pointsInChanges;
    private Stage stage;

    // For each set: whether its term changes with time, and whether the stage carries any gains over.
    private readonly bool[] isTimed, carries;

    public MaterialPoints(IReadOnlyList<PointSet> sets)
    {
        this.sets = sets;
        laws = new PointLaw[sets.Count];
        states = new PointStates[sets.Count];
        (weights, isTimed, carries) = ([.. sets.Select(set => set.Weights)], new bool[sets.Count], new bool[sets.Count]);
        int most = sets.Select(set => set.Points).DefaultIfEmpty().Max();
        changes = new Matrix(Strain.Count, most);
        results = new Matrix(Math.Max(Strain.Count, PointOutputs.Count), most);
        noWeights = new double[most];
    }

    public Stage Stage => stage;

    /// <summary>That of the stage in hand.</summary>
    public double Overstress
    {
        get => stage.Overstress;
        set => stage = stage with { Overstress = value };
    }

    /// <summary>The case at the parameters of the run.</summary>
    public CaseInstance Instance => instance;

    public IReadOnlyList<PointSet> Sets => sets;

    public IReadOnlyList<PointStates> States => states;

    /// <summary>The generalised strains of the last evaluation.</summary>
    private Span<double> Changes => changes.Values[..(Strain.Count * pointsInChanges)];

    /// <summary>Goes back to t = 0. The displacement is the preliminary solve's; it is empty if there was none.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        for (int set = 0; set < sets.Count; set++)
            states[set] = instance.InitialStates(sets[set], initialDisplacement);
        Start(instance, set => states[set]);
    }

    /// <summary>Likewise for a later run, if each set <see cref="CaseInstance.HasFixedStart"/> and stress.</summary>
    public void Restart(CaseInstance instance)
    {
        foreach (PointStates points in states)
            points.Old.Values.Clear();
        Start(instance, set => states[set]);
    }

    /// <summary>Goes to t = 0 of the run that others, on the same sets, have been started for. No gauges are kept.</summary>
    public void StartLike(MaterialPoints others)
    {
        var unread = new Matrix(Gauge.Count, changes.Columns);
        Start(others.instance, set => others.states[set].Twin(unread));
    }

    /// <summary>
    /// The last evaluation must have been the solution of the stage before, if this one carries its gains over.
    /// </summary>
    public void BeginStage(in Stage next)
    {
        stage = next;
        for (int set = 0; set < states.Length; set++)
            BeginStage(set, next);
    }

    /// <summary>Whether a set has nothing to do in this stage: its term does not act, and it has no state to follow.</summary>
    public bool IsIdle(int set) => weights[set] != sets[set].Weights && states[set].Old.Rows == 0;

    /// <summary>For each set, zeros in the shape of its gains.</summary>
    public Matrix[] NewGains() => Array.ConvertAll(states, points => new Matrix(points.Gains.Rows, points.Points));

    /// <summary>For each set, the rates of its gains at the end of a stage that has been solved.</summary>
    public Matrix[] Rates()
    {
        Matrix[] rates = NewGains();
        for (int set = 0; set < states.Length; set++)
        {
            Dense.AddScaled(1 / stage.Weight, states[set].Gains.Values, rates[set].Values);
            Dense.AddScaled(-1 / stage.Weight, states[set].Carried.Values, rates[set].Values);
        }
        return rates;
    }

    /// <summary>Adds a rate of each gain, set by set, to the stage that has just begun.</summary>
    public void AddRates(IReadOnlyList<Matrix> rates)
    {
        Array.Fill(carries, true);
        for (int set = 0; set < states.Length; set++)
            Dense.AddScaled(stage.Weight, rates[set].Values, states[set].Carried.Values);
    }

    /// <summary>The weighted fluxes of the stage, one row for each strain component.</summary>
    public Span<double> Fluxes(int set, FieldVector state)
    {
        Interpolate(sets[set], state);
        return Evaluate(set);
    }

    /// <summary>Likewise, where one row of a matrix for each field already holds its strains at the points.</summary>
    public Span<double> Fluxes(int set, Matrix[] strains, int row)
    {
        if (sets[set].Points != pointsInChanges)
            ClearChanges(sets[set].Points);
        for (int field = 0; field < Field.Count; field++)
            strains[field][row].CopyTo(sets[set].RowsOf(field, Changes));
        return Evaluate(set);
    }

    /// <summary>One row for each of the <see cref="PointOutputs"/> but the principal stresses, at the end of the stage.</summary>
    public Span<double> Outputs(int set, FieldVector state)
    {
        Interpolate(sets[set], state);
        laws[set].Report(Changes, states[set], stage, results.Values);
        return results.Values[..(PointOutputs.Count * pointsInChanges)];
    }

    /// <summary>Likewise at the state at which the last stage was committed. Nothing that a run reads is changed.</summary>
    public Span<double> OutputsAfter(int set, FieldVector state, double time)
    {
        Interpolate(sets[set], state);
        laws[set].Report(Changes, states[set].Unchanging(), new Stage(time, 0), results.Values);
        return results.Values[..(PointOutputs.Count * pointsInChanges)];
    }

    public PointTangent Tangent(int set, FieldVector state) => Tangent(set, state, stage.Weight);

    /// <summary>That which the stage would have with another weight.</summary>
    public PointTangent Tangent(int set, FieldVector state, double weight)
    {
        Interpolate(sets[set], state);
        tangent ??= new PointTangent(changes.Columns);
        tangent.Compute(laws[set], sets[set].Strains, Changes, states[set], weights[set], stage with { Weight = weight });
        return tangent;
    }

    /// <summary>Makes the last evaluation of every set the start of the next stage.</summary>
    public void Commit()
    {
        foreach (PointStates points in states)
            points.Commit();
    }

    /// <summary>Takes a stage at a known state, without its residual.</summary>
    public void Advance(in Stage next, FieldVector state)
    {
        BeginStage(next);
        for (int set = 0; set < sets.Count; set++)
        {
            if (!IsIdle(set))
                Fluxes(set, state);
        }
        Commit();
    }

    /// <summary>Ends the stage at a state other than the one last evaluated. The gauges may stay as they are.</summary>
    public void CommitAt(FieldVector state)
    {
        for (int set = 0; set < sets.Count; set++)
        {
            if (IsIdle(set))
                continue;
            Interpolate(sets[set], state);
            laws[set].UpdateState(Changes, states[set], weights[set], stage, results.Values);
        }
        Commit();
    }

    /// <summary>
    /// A return mapping is of first order, whatever the scheme. Where a law yields, this adds its error on the way between two
    /// states to the internal variables: twice the difference between taking that way in two halves and at once (Richardson).
    /// The stage that leads to the second state must not have been begun.
    /// </summary>
    public void CorrectYielding(FieldVector from, FieldVector to, double time)
    {
        Stage instant = Stage.Instant(time);
        for (int set = 0; set < sets.Count; set++)
        {
            if (!laws[set].Declaration.Yields || !instance.PeriodOf(sets[set].Term).Contains(time))
                continue;
            PointStates points = states[set];
            double[] start = points.Old.Values.ToArray(), gains = points.Gains.Values.ToArray();
            BeginStage(set, instant);
            Interpolate(sets[set], from);
            double[] first = Changes.ToArray();
            Interpolate(sets[set], to);
            double[] last = Changes.ToArray(), corrected = [.. start];
            Take(set, last, instant);
            Dense.AddScaled(-2, points.Old.Values, corrected);
            start.CopyTo(points.Old.Values);
            Dense.AddScaled(1, last, first);
            Dense.Scale(0.5, first);
            Take(set, first, instant);
            Take(set, last, instant);
            Dense.AddScaled(2, points.Old.Values, corrected);
            (double.IsFinite(Dense.Sum(corrected)) ? corrected : start).CopyTo(points.Old.Values);
            gains.CopyTo(points.Gains.Values);
        }
    }

    /// <summary>Lets the stage go on from the plastic strains of the last evaluation.</summary>
    public void KeepPlasticStrain()
    {
        for (int set = 0; set < sets.Count; set++)
        {
            foreach (int row in laws[set].Declaration.PlasticState)
                states[set].New[row].CopyTo(states[set].Old[row]);
        }
    }

    /// <inheritdoc cref="PointStates.Save"/>
    public void Save() => Array.ForEach(states, points => points.Save());

    public void Restore() => Array.ForEach(states, points => points.Restore());

    /// <summary>Changes places with others on the same sets, in the same run.</summary>
    public void Swap(MaterialPoints others)
    {
        (stage, others.stage) = (others.stage, stage);
        for (int set = 0; set < sets.Count; set++)
        {
            (states[set], others.states[set]) = (others.states[set], states[set]);
            (carries[set], others.carries[set]) = (others.carries[set], carries[set]);
            (weights[set], others.weights[set]) = (others.weights[set], weights[set]);
        }
    }

    private void Start(CaseInstance started, Func<int, PointStates> statesOf)
    {
        instance = started;
        for (int set = 0; set < sets.Count; set++)
        {
            (laws[set], states[set]) = (instance.Law(sets[set].Term), statesOf(set));
            isTimed[set] = !instance.Case.Terms[sets[set].Term].IsAutonomous;
        }
        BeginStage(default);
    }

    private void BeginStage(int set, in Stage next)
    {
        if (carries[set] || next.Carry != 0)
            states[set].Carried.Values.Clear();
        if (carries[set] = next.Carry != 0)
            Dense.AddScaled(next.Carry, states[set].Gains.Values, states[set].Carried.Values);
        if (!isTimed[set])
            return;
        bool acts = instance.Case.Terms[sets[set].Term].ActsAt(instance.Parameters, next.Time);
        weights[set] = acts ? sets[set].Weights : noWeights;
        if (acts)
            instance.FillLoads(sets[set].Term, sets[set].Positions, next.Time, states[set].Loads);
    }

    private void Take(int set, double[] strains, in Stage next)
    {
        laws[set].UpdateState(strains, states[set], weights[set], next, results.Values);
        states[set].Commit();
    }

    private Span<double> Evaluate(int set)
    {
        laws[set].Evaluate(Changes, states[set], weights[set], stage, results.Values);
        return results.Values[..(Strain.Count * pointsInChanges)];
    }

    private void Interpolate(PointSet set, FieldVector state)
    {
        // Unused components must read zero, and their rows move with the number of points.
        if (set.Points != pointsInChanges)
            ClearChanges(set.Points);
        for (int field = 0; field < Field.Count; field++)
            set.Interpolate(field, state[field], set.RowsOf(field, Changes));
    }

    private void ClearChanges(int points)
    {
        pointsInChanges = points;
        Changes.Clear();
    }
}
