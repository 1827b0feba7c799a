using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>Takes the steps of one <see cref="TimeWindow"/>, run after run.</summary>
internal sealed class WindowStepper
{
    // First guesses go on from this many steps of the window before.
    private const int StepsHandedOver = 4;

    private readonly ReducedModel model;
    private readonly TimeWindow window;
    private readonly ProjectedResidual equations;
    private readonly StageGuesses guesses;
    private readonly FieldVector before;
    private readonly BendCheck bends;

    // For each stage of a step: the state last evaluated.
    private readonly FieldVector[] evaluated;

    // What the exact linear terms store: a row for the step's start, and one for each stage.
    private readonly Matrix stored;

    // For each earlier window and each batch of the rule.
    private readonly ModeTables[][] replayed;
    private CaseInstance instance = null!;
    private double[] scales = [];
    private bool checksBends;

    // The strains of a replay. One array for each thread stays in its cache.
    [ThreadStatic]
    private static Matrix? room;

    /// <param name="model">What is run.</param>
    /// <param name="window">One of its windows.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step.</param>
    /// <param name="isSingle">Whether the modes at the points may be rounded to single precision.</param>
    public WindowStepper(ReducedModel model, TimeWindow window, double accuracy, bool isSingle)
    {
        (this.model, this.window) = (model, window);
        int[] modes = Layout.OfState;
        WindowTables tables = window.Tables(model.Case, isSingle);
        equations = new ProjectedResidual(tables.Equations, modes);
        replayed = Array.ConvertAll(tables.Earlier, ModeTables[] (batches) =>
            [.. batches.Zip(tables.Equations.Batches, (byField, batch) => new ModeTables(byField, batch.Whole.GeometryCount))]);
        guesses = new StageGuesses(model.Grid.Scheme, Layout.StateSize, values => Dense.Dot(values, values));
        stored = new Matrix(1 + Scheme.StageCount, equations.Balances);
        Newton = new ReducedNewton(equations, Layout, accuracy);
        evaluated = [.. Enumerable.Range(0, Scheme.StageCount).Select(_ => new FieldVector(modes))];
        Stages = [.. evaluated.Select(_ => new FieldVector(modes))];
        (before, bends) = (new FieldVector(modes), new BendCheck(modes));
    }

    public ReducedNewton Newton { get; }

    /// <summary>
    /// The solutions of the last step's stages: those last evaluated, improved by what Newton still had to add.
    /// </summary>
    public FieldVector[] Stages { get; }

    /// <summary>The state at which the next step starts.</summary>
    public FieldVector State => before;

    public MaterialPoints Points => equations.Points;

    private ModeLayout Layout => window.Basis.Layout;

    private TimeScheme Scheme => guesses.Scheme;

    /// <summary>Goes to the window's start.</summary>
    /// <param name="tangents">Of the run's parameters.</param>
    /// <param name="initialDisplacement">The preliminary solve's.</param>
    /// <param name="steps">Those of the run.</param>
    /// <param name="earlier">The states of each earlier window: a row for its start, and one for each stage.</param>
    /// <param name="scales">Each field's largest norm so far, which Newton's method reads and raises.</param>
    public void Start(
        InitialTangents tangents, double[] initialDisplacement, RunSteps steps, IReadOnlyList<Matrix> earlier, double[] scales)
    {
        (instance, guesses.Scheme) = (tangents.Instance, steps.Grid.Scheme);
        (this.scales, checksBends) = (scales, double.IsFinite(steps.MostBend));
        bends.Start(checksBends ? instance.Breakpoints : []);
        Newton.RenewsForEachStep = steps.AreRough;
        Newton.Start(scales, steps.StagesOf(earlier.Count));
        equations.Start(tangents, initialDisplacement);
        guesses.Clear();
        before.Clear();
        for (int index = 0; index < earlier.Count; index++)
            Replay(index, earlier[index], steps.StagesOf(index));
        if (earlier.Count > 0)
            TakeOver(earlier[^1], steps.Grid.Steps, steps.WindowEnds[earlier.Count]);
        equations.StorageOf(before.Values, stored[0]);
    }

    /// <summary>After the start, lets its check of bends go on from that of the window before.</summary>
    public void Follow(WindowStepper previous) => bends.TakeOver(previous.bends, Project);

    /// <summary>False, with nothing changed, if a stage could not be solved, or if the state bends too much.</summary>
    public bool TryStep(double start, double end, double mostBend)
    {
        if (evaluated.Length > 1 || checksBends)
            Points.Save();
        for (int stage = 0; stage < evaluated.Length; stage++)
        {
            if (TrySolve(stage, Scheme.StageOf(stage, start, end)))
                continue;
            if (stage > 0)
                Points.Restore();
            return false;
        }
        if (checksBends && bends.Of(end, Stages[^1], scales) > mostBend)
        {
            Points.Restore();
            return false;
        }
        if (checksBends)
            bends.Add(end, Stages[^1]);
        for (int stage = 0; stage < evaluated.Length; stage++)
            guesses.Add(stage, start, end, Stages[stage].Values);
        before.CopyFrom(evaluated[^1].Values);
        stored[evaluated.Length].CopyTo(stored[0]);
        return true;
    }

    /// <summary>The rule's points are the window's own, so their internal variables must first catch up with the run.</summary>
    private void Replay(int earlier, Matrix states, ReadOnlySpan<Stage> stages)
    {
        if (stages.IsEmpty)
            return;
        WindowBasis basis = model.Windows[earlier].Basis;
        int rows = states.Rows - 1;
        Matrix[] byField = basis.Layout.ByField(states.Slice(1, rows)), strains = new Matrix[Field.Count];
        foreach (var (batch, tables) in replayed[earlier].Index())
        {
            tables.MoveTo(instance.Geometry);
            int size = rows * tables.Now.Max(table => table.Columns);
            room = room?.Columns >= size ? room : Matrix.Aligned(Field.Count, size);
            foreach (ModeTable table in tables.Now)
            {
                strains[table.Field] = room.Slice(table.Field, 1).Reshaped(rows, table.Columns);
                strains[table.Field].Values.Clear();
                table.AddStrains(byField[table.Field], strains[table.Field]);
            }
            Points.Replay(batch, stages, Array.ConvertAll(tables.Now, table => table.Strains.First), strains);
        }
    }

    /// <summary>
    /// Projects the last state on the new modes. The points follow in an instant, or their storage would count from
    /// another state than that of the exact linear terms.
    /// </summary>
    private void TakeOver(Matrix states, double[] times, int start)
    {
        int stages = Scheme.StageCount, first = Math.Min(1, states.Rows - 1);
        // The modes of a new phase cannot hold the old state. The points keep it, and the rule makes up the difference.
        bool isNewPhase = window.Basis.AcrossPhases is not null;
        for (int row = Math.Max(first, states.Rows - (isNewPhase ? 1 : StepsHandedOver * stages)); row < states.Rows; row++)
        {
            Project(states[row], before);
            int step = start - (states.Rows - 1 - row) / stages;
            if (!isNewPhase && row > 0)
                guesses.Add((row - 1) % stages, times[step - 1], times[step], before.Values);
        }
        if (!isNewPhase)
            Points.Advance(new Stage(times[start], 0), before);
    }

    /// <summary>From the modes of the window before to its own.</summary>
    private void Project(ReadOnlySpan<double> earlier, FieldVector state)
    {
        state.Clear();
        for (int field = 0, column = 0; field < Field.Count; column += window.Handover[field++].Columns)
            Dense.AddRowDots(window.Handover[field].Values, earlier.Slice(column, window.Handover[field].Columns), state[field]);
    }

    /// <summary>The state before a stage of the present step, which for the first is that at its start.</summary>
    private FieldVector Before(int stage) => stage > 0 ? evaluated[stage - 1] : before;

    private bool TrySolve(int index, in Stage stage)
    {
        FieldVector state = evaluated[index];
        equations.BeginStage(stage, stored[index], stored[Math.Max(0, index - 1)]);
        if (guesses.CanGuess)
            guesses.Guess(index, stage.Time, state.Values);
        else
            state.CopyFrom(Before(index).Values);
        Lift(stage.Time, state);
        if (!Newton.SolveByBroyden(state))
        {
            state.CopyFrom(Before(index).Values);
            Lift(stage.Time, state);
            if (!Newton.SolveByDampedNewton(state))
                return false;
        }
        Points.Commit();
        equations.Storage.CopyTo(stored[index + 1]);
        Stages[index].CopyFrom(state.Values);
        Dense.AddScaled(-1, Newton.Remainder.Values, Stages[index].Values);
        return true;
    }

    private void Lift(double time, FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
            state[field][..Layout.Lifted[field]].Clear();
        for (int i = 0; i < model.Lifting.Count; i++)
        {
            int field = model.Lifting[i].Load.Field;
            model.Lifting[i].AddTo(1, instance, time, state[field][..Layout.Lifted[field]]);
        }
    }
}
