using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>Takes the steps of one <see cref="TimeWindow"/>, run after run.</summary>
internal sealed class WindowStepper
{
    // First guesses go on from this many steps of the window before.
    private const int StepsHandedOver = 4;

    private readonly ReducedModel model;
    private readonly TimeWindow window;
    private readonly StageGuesses guesses;
    private readonly BendCheck bends;

    // In the rotated modes of the equations: the state at the step's start, and for each stage that last evaluated.
    private readonly FieldVector before;
    private readonly FieldVector[] evaluated;

    // A state on its way into or out of those modes.
    private readonly FieldVector passing;
    private IWindowEquations equations = null!;
    private CaseInstance instance = null!;
    private double[] scales = [];
    private bool checksBends;

    /// <param name="model">What is run.</param>
    /// <param name="window">One of its windows.</param>
    public WindowStepper(ReducedModel model, TimeWindow window)
    {
        (this.model, this.window) = (model, window);
        int[] modes = Layout.OfState;
        guesses = new StageGuesses(model.Grid.Scheme, Layout.StateSize, values => Dense.Dot(values, values));
        Newton = new(Layout);
        evaluated = [.. Enumerable.Range(0, Scheme.StageCount).Select(_ => new FieldVector(modes))];
        Stages = [.. evaluated.Select(_ => new FieldVector(modes))];
        (before, passing, AtStart, bends) = (new(modes), new(modes), new(modes), new(modes));
    }

    public ReducedNewton Newton { get; }

    /// <summary>
    /// The solutions of the last step's stages: those last evaluated, improved by what Newton still had to add.
    /// </summary>
    public FieldVector[] Stages { get; }

    /// <summary>The state at the window's start.</summary>
    public FieldVector AtStart { get; }

    /// <summary>The end of the step in which the <see cref="NoiseOfSingles"/> is measured; NaN for none.</summary>
    public double TimeOfNoise { get; set; }

    /// <inheritdoc cref="ReducedNewton.NoiseOfSingles"/>
    public double NoiseOfSingles { get; private set; }

    private ModeLayout Layout => window.Basis.Layout;

    private TimeScheme Scheme => guesses.Scheme;

    /// <summary>Goes to the window's start.</summary>
    /// <param name="solved">The window's equations, in one precision.</param>
    /// <param name="tangents">Of the run's parameters.</param>
    /// <param name="initialDisplacement">The preliminary solve's.</param>
    /// <param name="steps">Those of the run.</param>
    /// <param name="earlier">The states of each earlier window.</param>
    /// <param name="scales">Each field's largest norm so far, which Newton's method reads and raises.</param>
    public void Start(
        IWindowEquations solved, InitialTangents tangents, double[] initialDisplacement, RunSteps steps,
        IReadOnlyList<WindowStates> earlier, double[] scales)
    {
        (equations, instance, guesses.Scheme) = (solved, tangents.Instance, steps.Grid.Scheme);
        (this.scales, checksBends) = (scales, double.IsFinite(steps.MostBend));
        bends.Start(checksBends ? instance.Breakpoints : []);
        Newton.RenewsForEachStep = steps.AreRough;
        Newton.Start(equations, scales, steps.StagesOf(earlier.Count));
        equations.Start(tangents, initialDisplacement, steps, earlier);
        NoiseOfSingles = double.NaN;
        guesses.Clear();
        before.Clear();
        AtStart.Clear();
        if (earlier.Count > 0)
            TakeOver(earlier[^1].Rows, steps.Grid.Steps, steps.WindowEnds[earlier.Count]);
    }

    /// <summary>After the start, lets its check of bends go on from that of the window before.</summary>
    public void Follow(WindowStepper previous) => bends.TakeOver(previous.bends, Project);

    /// <summary>False, with nothing changed, if a stage could not be solved, or if the state bends too much.</summary>
    public bool TryStep(double start, double end, double mostBend)
    {
        if (evaluated.Length > 1 || checksBends)
            equations.Save();
        for (int stage = 0; stage < evaluated.Length; stage++)
        {
            if (TrySolve(stage, Scheme.StageOf(stage, start, end)))
                continue;
            if (stage > 0)
                equations.Restore();
            return false;
        }
        if (checksBends && bends.Of(end, Stages[^1], scales) > mostBend)
        {
            equations.Restore();
            return false;
        }
        if (checksBends)
            bends.Add(end, Stages[^1]);
        for (int stage = 0; stage < evaluated.Length; stage++)
            guesses.Add(stage, start, end, Stages[stage].Values);
        before.CopyFrom(evaluated[^1].Values);
        return true;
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
            Project(states[row], AtStart);
            int step = start - (states.Rows - 1 - row) / stages;
            if (!isNewPhase && row > 0)
                guesses.Add((row - 1) % stages, times[step - 1], times[step], AtStart.Values);
        }
        equations.Rotation.Apply(AtStart.Values, before.Values);
        if (!isNewPhase)
            equations.Jump(times[start], before);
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
        equations.BeginStage(stage, Before(index), Before(index - 1));
        if (guesses.CanGuess)
        {
            guesses.Guess(index, stage.Time, passing.Values);
            equations.Rotation.Apply(passing.Values, state.Values);
        }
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
        if (stage.Time == TimeOfNoise)
            NoiseOfSingles = Newton.NoiseOfSingles(state);
        equations.Commit();
        passing.CopyFrom(state.Values);
        Dense.AddScaled(-1, Newton.Remainder.Values, passing.Values);
        equations.Rotation.Undo(passing.Values, Stages[index].Values);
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
