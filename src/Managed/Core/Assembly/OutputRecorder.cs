using System.Numerics.Tensors;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>Gets the values of a quantity at some points of a batch, from the first on.</summary>
internal delegate void PointListener(int quantity, int batch, int firstPoint, ReadOnlySpan<double> values);

/// <summary>Follows the probes and the quantities of interest through a run. Each output point has a state of its own.</summary>
internal sealed class OutputRecorder(IReadOnlyList<OutputGroup> groups)
{
    private readonly MaterialPoints points = new([.. groups.Select(group => group.Points)]);
    private bool[]? readsOnlyFields;
    private StepOutputs? steps;
    private bool readsOnlyProbes;

    /// <summary>The strain components of the first <see cref="PointOutputs"/>, which are the fields themselves.</summary>
    private static ReadOnlySpan<int> FieldValues => [Strain.Ux, Strain.Uy, Strain.Uz, Strain.P, Strain.T];

    /// <summary>What has been read so far, at this rank's points.</summary>
    public StepOutputs Steps => steps ?? throw new InvalidOperationException("The recorder has not been started.");

    public MaterialPoints Points => points;

    /// <summary>Hears what single points give the quantities, in the last of the <see cref="Steps"/>.</summary>
    public PointListener? Listener { get; set; }

    private double[] Parameters => Steps.Instance.Parameters;

    private int Step => Steps.Times.Length - 1;

    /// <summary>Begins a new run with the outputs at t = 0.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement, FieldVector zeroState)
    {
        steps = new StepOutputs(instance);
        if (steps.LinePositions.Length > 0)
            PlaceLines(instance.Case.Probes.Count);
        readsOnlyFields ??= [.. groups.Select(group => ReadsOnlyFields(group, instance.Case))];
        points.Start(instance, initialDisplacement);
        EndStep(default, zeroState);
    }

    /// <summary>Follows a whole run whose states are known. The action fills in that of one of the grid's stages.</summary>
    public void Replay(
        CaseInstance instance, ReadOnlySpan<double> initialDisplacement, TimeGrid grid, Func<FieldVector> newState,
        Action<int, FieldVector> fill)
    {
        FieldVector[] stages = [.. Enumerable.Range(0, grid.Scheme.StageCount).Select(_ => newState())];
        Start(instance, initialDisplacement, stages[0]);
        for (int step = 1; step < grid.Steps.Length; step++)
        {
            for (int stage = 0; stage < stages.Length; stage++)
                fill((step - 1) * stages.Length + 1 + stage, stages[stage]);
            Advance(grid.Scheme, grid.Steps[step - 1], grid.Steps[step], stages);
        }
    }

    /// <summary>Follows an accepted step, given the solution of each of its stages.</summary>
    public void Advance(TimeScheme scheme, double start, double end, IReadOnlyList<FieldVector> stages)
    {
        for (int stage = 0; stage < stages.Count; stage++)
            Advance(scheme, stage, start, end, stages[stage]);
    }

    /// <summary>Likewise for one of its stages. They must come in their order.</summary>
    public void Advance(TimeScheme scheme, int stage, double start, double end, FieldVector state)
    {
        if (stage == scheme.StageCount - 1)
        {
            EndStep(scheme.StageOf(stage, start, end), state);
            return;
        }
        points.BeginStage(scheme.StageOf(stage, start, end));
        for (int batch = 0; batch < groups.Count; batch++)
        {
            if (!readsOnlyFields![batch] && IsRead(batch))
                points.Fluxes(batch, state);
        }
        points.Commit();
    }

    /// <summary>Adds a row for the state at which the points have last been committed.</summary>
    public void ReadAgain(double time, FieldVector state) => EndStep(new Stage(time, 0), state);

    /// <summary>What all probes would read after a step that may yet be taken back. Nothing changes.</summary>
    public double[] Preview(TimeScheme scheme, double start, double end, IReadOnlyList<FieldVector> stages)
    {
        points.Save();
        readsOnlyProbes = true;
        Advance(scheme, start, end, stages);
        readsOnlyProbes = false;
        double[] probes = Steps.Probes(Step).ToArray();
        Steps.RemoveLastStep();
        points.Restore();
        return probes;
    }

    private void EndStep(in Stage stage, FieldVector state)
    {
        Steps.AddStep(stage.Time);
        points.BeginStage(stage);
        BlankAbsentProbes(stage.Time);
        for (int batch = 0; batch < groups.Count; batch++)
        {
            if (!IsRead(batch))
                continue;
            if (!IsThere(batch, stage.Time))
                points.Fluxes(batch, state);
            else if (readsOnlyFields![batch])
                ReadFields(batch, state, stage.Time);
            else
                ReadOutputs(batch, state, stage.Time);
        }
        points.Commit();
    }

    private bool IsRead(int batch) => !readsOnlyProbes || groups[batch].Roles is [{ Probe: not null }, ..];

    private bool IsDry(int batch) => Steps.Instance.Case.Materials[groups[batch].Points.Term].IsDry;

    private bool IsThere(int batch, double time) => Steps.Instance.PeriodOf(groups[batch].Points.Term).Contains(time)
        && (groups[batch].Roles is not [{ LastPhase: { } last }, ..] || Steps.Instance.Phases.At(time) <= last);

    private void PlaceLines(int firstProbe)
    {
        foreach (var (role, position) in groups.SelectMany(group => group.Roles.Zip(group.Points.Positions)))
        {
            if (role.Probe >= firstProbe)
                Steps.LinePositions[role.Probe.Value - firstProbe] = position;
        }
    }

    /// <summary>A probe has a point in each material that its cell ever has. One that is there then overwrites this.</summary>
    private void BlankAbsentProbes(double time)
    {
        for (int batch = 0; batch < groups.Count; batch++)
        {
            for (int point = 0; !IsThere(batch, time) && point < groups[batch].Roles.Count; point++)
            {
                if (groups[batch].Roles[point].Probe is { } probe)
                    Steps.At(Step, probe).Fill(double.NaN);
            }
        }
    }

    private void ReadOutputs(int batch, FieldVector state, double time)
    {
        Span<double> rows = points.Outputs(batch, state);
        var (stride, positions, weights) =
            (groups[batch].Points.Points, groups[batch].Points.Positions, groups[batch].Points.Weights);
        for (int point = 0; point < groups[batch].Roles.Count; point++)
        {
            OutputRole role = groups[batch].Roles[point];
            if (role.Probe is { } probe)
                PointOutputs.CopyPoint(rows[point..], stride, Steps.At(Step, probe));
            foreach (int quantity in role.Quantities)
            {
                QuantityOfInterest wanted = Steps.Instance.Case.Quantities[quantity];

                // A sum has points in a dry solid only in an older model, whose weights were fitted with their values.
                double value = wanted is { NeedsPores: true, Over: null } && IsDry(batch) ? double.NaN
                    : wanted.Formula?.Evaluate(rows[point..], stride, Parameters, positions[point], time)
                        ?? PointOutputs.Read(rows[point..], stride, wanted.Output);
                if (wanted.Over is null)
                    Steps.Offer(Step, quantity, value, positions[point]);
                else
                    Steps.Add(Step, quantity, weights[point] * value, weights[point]);
                Listener?.Invoke(quantity, batch, point, [value]);
            }
        }
    }

    /// <summary>Over a group, u, p and T need no law, which saves most of the time where the group is large.</summary>
    private void ReadFields(int batch, FieldVector state, double time)
    {
        var (set, roles) = groups[batch];
        Span<double> row = stackalloc double[set.Points];
        foreach (int quantity in roles[0].Quantities)
        {
            QuantityOfInterest wanted = Steps.Instance.Case.Quantities[quantity];
            if (wanted.Formula is { } formula)
                Evaluate(formula, batch, state, time, row);
            else
                Interpolate(wanted.Output, batch, state, time, row);
            Span<double> values = row[..roles.Count];
            Listener?.Invoke(quantity, batch, 0, values);
            if (wanted.Over is not null)
            {
                Steps.Add(Step, quantity, Dense.Dot(values, set.Weights.AsSpan(0, values.Length)), Dense.Sum(set.Weights));
                continue;
            }
            double peak = wanted.Lowest ? TensorPrimitives.Min<double>(values) : TensorPrimitives.Max<double>(values);
            Steps.Offer(Step, quantity, peak, set.Positions[values.IndexOf(peak)]);
        }
    }

    private void Interpolate(int output, int batch, FieldVector state, double time, Span<double> row)
    {
        int strain = FieldValues[output], field = Strain.FieldOf(strain);
        groups[batch].Points.InterpolateOne(strain, state[field], row);
        if (Field.Evolves(field))
            points.States[batch].AddStart(field, time, row);
    }

    private void Evaluate(OutputFormula formula, int batch, FieldVector state, double time, Span<double> row)
    {
        Span<double> rows = stackalloc double[FieldValues.Length * row.Length];
        foreach (int output in formula.Reads)
            Interpolate(output, batch, state, time, rows.Slice(output * row.Length, row.Length));
        for (int point = 0; point < row.Length; point++)
            row[point] = formula.Evaluate(rows[point..], row.Length, Parameters, groups[batch].Points.Positions[point], time);
    }

    /// <summary>The peak of a formula must pass over the points where that is no number, which the short way does not.</summary>
    private static bool IsOfFields(QuantityOfInterest quantity) =>
        (quantity is { Over: not null, Formula: { } formula } ? formula.Reads[^1] : quantity.Output) < FieldValues.Length;

    private static bool ReadsOnlyFields(OutputGroup group, CaseDefinition definition) =>
        group.Roles is [var first, ..] && definition.Materials[group.Points.Term] is { IsDry: false } material
        && material.Period.Contains(0)
        && first.Quantities.All(quantity => IsOfFields(definition.Quantities[quantity]))
        && group.Roles.All(role => role.Probe is null && role.Quantities.SequenceEqual(first.Quantities));
}
