using System.Numerics;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>One thread's batch of the points of an empirical quadrature rule: what they add to residuals and Jacobians.</summary>
internal sealed class RuleBatch<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    // The responses of this many trial modes are made at a time, and so are still in the cache when they are tested.
    private const int ModesAtOnce = 24;

    private readonly RuleTables<TValue> rule;
    private readonly Workspace<TValue> workspace;
    private readonly ModalBatch places;
    private readonly Placed[] all, trial, tests;
    private readonly Placed? wholeStrain;
    private readonly int points;
    private readonly bool hasState;

    // For each flux and each strain component, whether the one depends on the other at any point.
    private readonly bool[] couples = new bool[Strain.Count * Strain.Count];
    private double[] geometry = [];

    // Whether the law's strains are just what the trial tables write, with zeros in all other rows.
    private bool holdsTrial;

    /// <param name="rule">Its tables.</param>
    /// <param name="workspace">That of the thread.</param>
    /// <param name="any">The case at any parameters.</param>
    /// <param name="mayRound">Whether a law that can may run on singles.</param>
    public RuleBatch(RuleTables<TValue> rule, Workspace<TValue> workspace, CaseInstance any, bool mayRound)
    {
        (this.rule, this.workspace, places, points) = (rule, workspace, rule.Places.Movable(), rule.Places.Points);
        PointLaw law = any.Law(places.Term);
        Points = mayRound && law.RunsOnSingles
            ? new RulePoints<TValue, TValue>(places, any)
            : new RulePoints<TValue, double>(places, any);
        ModeTable<TValue>[] tested = Array.FindAll(rule.Tests, table => law.Declaration.Fields.Contains(table.Field));
        all = [.. rule.Trial.Union(tested).Select(table => new Placed(table))];
        (trial, tests) = (all[..Field.Count], Array.FindAll(all, each => tested.Contains(each.Table)));
        (wholeStrain, hasState) = (rule.WholeStrain is null ? null : new(rule.WholeStrain), law.Declaration.State.Count > 0);
    }

    public RulePoints<TValue> Points { get; }

    /// <summary>Goes to t = 0 of a run, and on a moving mesh to its geometry.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        places.MoveTo(geometry = instance.Geometry);
        foreach (Placed table in all)
            table.MoveTo(geometry);
        Points.Start(instance, initialDisplacement);
    }

    /// <summary>Takes the points through an earlier window's stages, for the sake of their internal variables alone.</summary>
    /// <param name="window">Its index.</param>
    /// <param name="stages">Its stages. Another must be begun afterwards.</param>
    /// <param name="states">For each field, a row of that window's coefficients for each stage.</param>
    public void Replay(int window, ReadOnlySpan<Stage> stages, RowMajor<TValue>[] states)
    {
        if (!hasState)
            return;
        ModeTable<TValue>[] tables = rule.Earlier[window];
        var strains = new RowMajor<TValue>[Field.Count];
        foreach (ModeTable<TValue> table in tables)
        {
            strains[table.Field] = workspace.Replayed[table.Field].Zeros(stages.Length, table.Columns);
            RowMajor<TValue> modes = table.On(geometry, workspace.MovedTable).Slice(0, table.Modes);
            Dense.AddProduct(1, states[table.Field], modes, strains[table.Field]);
        }
        Span<TValue> read = Points.Strains.Values, unread = workspace.Fluxes.Values(Strain.Count * points);
        read.Clear();
        holdsTrial = false;
        for (int stage = 0; stage < stages.Length; stage++)
        {
            Points.BeginStage(stages[stage]);
            foreach (ModeTable<TValue> table in tables)
                strains[table.Field][stage].CopyTo(read[(table.Strains.First * points)..]);
            Points.TakeStrains();
            Points.UpdateState(unread);
            Points.Commit();
        }
    }

    /// <summary>Sets the new state of the points, and no more.</summary>
    public void UpdateState(ReadOnlySpan<TValue> state)
    {
        if (!hasState)
            return;
        Interpolate(state, mayStrainMuch: false);
        Points.UpdateState(workspace.Fluxes.Values(Strain.Count * points));
    }

    /// <summary>Adds the work of the fluxes on each test mode, and sets the new state.</summary>
    /// <param name="state">The trial modes' coefficients.</param>
    /// <param name="mayStrainMuch">If so, the watch on the range of the law needs the whole strain.</param>
    /// <param name="layout">That of the residual.</param>
    /// <param name="residual">What is added to.</param>
    public void AddResidual(ReadOnlySpan<TValue> state, bool mayStrainMuch, ResidualLayout<TValue> layout, Span<TValue> residual)
    {
        if (!Points.Acts)
        {
            UpdateState(state);
            return;
        }
        Interpolate(state, mayStrainMuch);
        Span<TValue> fluxes = workspace.Fluxes.Values(Strain.Count * points);
        Points.Evaluate(fluxes);
        foreach (var (table, values) in tests)
        {
            Dense.AddRowDots<TValue>(
                values.Values, fluxes.Slice(table.Strains.First * points, table.Columns),
                residual.Slice(layout.OffsetOf(table.Field), table.Rows));
        }
    }

    /// <summary>
    /// Adds the derivatives of that work, with a row for each trial mode. With an exact stress it leaves out the weight of the
    /// water, which is about a thousandth of the stiffness.
    /// </summary>
    public void AddJacobian(
        ReadOnlySpan<TValue> state, double weight, ResidualLayout<TValue> layout, RowMajor<TValue> ofForces,
        RowMajor<TValue> ofBalances)
    {
        if (!Points.Acts)
            return;
        Interpolate(state, mayStrainMuch: false);
        int firstRow = 0;
        foreach (Placed varied in trial)
        {
            Span<TValue> slopes = Differentiate(varied.Table, weight);
            foreach (Placed test in tests)
            {
                bool evolves = Field.Evolves(test.Table.Field);
                RowMajor<TValue> jacobian = evolves ? ofBalances : ofForces;
                Span<TValue> block = jacobian.Values[(firstRow * jacobian.Columns + layout.ColumnOf(test.Table.Field))..];
                if (evolves || !places.HasExactStress)
                    AddBlock(slopes, varied, test, block, jacobian.Columns);
            }
            firstRow += varied.Table.Modes;
        }
    }

    private void Interpolate(ReadOnlySpan<TValue> state, bool mayStrainMuch)
    {
        Span<TValue> strains = Points.Strains.Values;
        if (!holdsTrial)
            strains.Clear();
        holdsTrial = !mayStrainMuch || wholeStrain is null;
        if (!holdsTrial)
            wholeStrain!.MoveTo(geometry);
        for (int field = 0; field < Field.Count; field++)
        {
            var (table, values) = field == Field.Displacement && !holdsTrial ? wholeStrain! : trial[field];
            Span<TValue> rows = strains.Slice(table.Strains.First * points, table.Columns);
            rows.Clear();
            Dense.AddRowCombination(state[..table.Modes], values.Values, rows);
            state = state[table.Modes..];
        }
        Points.TakeStrains();
    }

    /// <summary>For each of the table's strain components, the slopes of all fluxes.</summary>
    private Span<TValue> Differentiate(ModeTable<TValue> table, double weight)
    {
        Span<TValue> slopes = workspace.Fluxes.Values(table.Strains.Count * Strain.Count * points);
        for (int part = 0; part < table.Strains.Count && table.Modes > 0; part++)
        {
            Span<TValue> byPart = slopes.Slice(part * Strain.Count * points, Strain.Count * points);
            Points.Differentiate(table.Strains.First + part, weight, byPart);
            foreach (Placed test in tests)
            {
                for (int flux = test.Table.Strains.First; flux < test.Table.Strains.End; flux++)
                    couples[part * Strain.Count + flux] = !Dense.IsZero<TValue>(byPart.Slice(flux * points, points));
            }
        }
        return slopes;
    }

    /// <summary>Adds the work that the fluxes' answer to each trial mode does on each test mode.</summary>
    private void AddBlock(ReadOnlySpan<TValue> slopes, Placed varied, Placed test, Span<TValue> block, int stride)
    {
        var (modes, columns, fluxes) = (varied.Table.Modes, test.Table.Columns, test.Table.Strains);
        for (int first = 0, count; first < modes; first += count)
        {
            count = modes - first < 2 * ModesAtOnce ? modes - first : ModesAtOnce;
            Span<TValue> responses = workspace.Responses.Values(count * columns);
            responses.Clear();
            int start = columns, end = 0;
            for (int flux = fluxes.First, column = 0; flux < fluxes.End; flux++, column += points)
            {
                for (int part = 0; part < varied.Table.Strains.Count; part++)
                {
                    if (!couples[part * Strain.Count + flux])
                        continue;
                    (start, end) = (Math.Min(start, column), column + points);
                    Dense.AddProductsWithRows(
                        slopes.Slice((part * Strain.Count + flux) * points, points),
                        varied.Values.Values[(first * varied.Table.Columns + part * points)..], varied.Table.Columns,
                        responses[column..], columns, count);
                }
            }
            if (end == 0)
                return;
            Dense.AddRowProducts<TValue>(
                responses, count, test.Values.Values, test.Table.Rows, columns, block[(first * stride)..], stride, start..end);
        }
    }

    /// <summary>A table on the geometry of the present run.</summary>
    private sealed class Placed(ModeTable<TValue> table)
    {
        private readonly ScratchBuffer<TValue> buffer = new();
        private double[] geometry = [];

        public ModeTable<TValue> Table => table;

        public RowMajor<TValue> Values { get; private set; } = null!;

        public void Deconstruct(out ModeTable<TValue> of, out RowMajor<TValue> values) => (of, values) = (table, Values);

        public void MoveTo(double[] weights)
        {
            if (!weights.AsSpan().SequenceEqual(geometry))
                (geometry, Values) = (weights, table.On(weights, buffer));
        }
    }
}
