using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>Takes steps of the case's scheme, which can be taken back until they are accepted. All is collective.</summary>
internal sealed class Stepper : IDisposable
{
    // Prescribed values are first moved by this share of their change, and then by this many times as much each time.
    private const double FirstShare = 1.0 / 64, Growth = 4;

    private readonly DistributedMesh mesh;
    private readonly FieldVector accepted, before;
    private readonly double[] guessWeights = new double[Field.Count];
    private int phaseOfGuesses;

    public Stepper(DistributedMesh mesh)
    {
        this.mesh = mesh;
        (State, accepted, before) = (mesh.Part.NewState(), mesh.Part.NewState(), mesh.Part.NewState());
        Stages = [.. Enumerable.Range(0, Scheme.StageCount).Select(_ => mesh.Part.NewState())];
        Equations = new StageEquations(mesh);
        Balances = new Balances(mesh);
        Solver = new StageSolver(mesh, Equations, State);
        Relaxation = new ViscousRelaxation(mesh, Equations, Solver, State);
        Guesses = new StageGuesses(Scheme, State.Values.Length, RelativeSquaredNorm);
    }

    public TimeScheme Scheme => mesh.Case.Time.Scheme;

    public StageEquations Equations { get; }

    public StageSolver Solver { get; }

    public ViscousRelaxation Relaxation { get; }

    /// <summary>
    /// Whether that is tried on a stage that fails. It is dear, so a run turns to it only once shorter steps have not helped.
    /// </summary>
    public bool Relaxes { get; set; }

    public StageGuesses Guesses { get; }

    public Balances Balances { get; }

    /// <summary>The last solution: the change since t = 0, ghosts included.</summary>
    public FieldVector State { get; }

    /// <summary>The solution at the end of the last accepted step.</summary>
    public FieldVector StepStart => accepted;

    /// <summary>The solution of each stage of the last step.</summary>
    public FieldVector[] Stages { get; }

    /// <summary>For each set of points, its gains over the whole of the last step.</summary>
    public Matrix[] StepGains { get; private set; } = [];

    /// <summary>
    /// Goes to t = 0. Gives the preliminary solve's displacement, which is empty if the initial stress is given.
    /// </summary>
    /// <param name="instance">The case at its parameters.</param>
    /// <param name="tolerance">What Newton's method may leave in a stage, relative to each field's largest change.</param>
    public double[] Start(CaseInstance instance, double tolerance)
    {
        double[] initialDisplacement = [];
        Relaxes = false;
        Equations.Start(instance, []);
        Solver.Start(instance, tolerance);
        if (mesh.Case.Initial.Stress is null)
        {
            var loads = new LoadVector(mesh.Part, Discretisation.LoadRole.InitialLoad);
            loads.Start(instance.Parameters);
            initialDisplacement = Solver.SolveElastic(loads.At(0));
            Equations.Start(instance, initialDisplacement);
        }
        StepGains = Equations.Points.NewGains();
        Balances.Start(instance);
        Resume(0);
        return initialDisplacement;
    }

    /// <summary>Goes on from a state, internal variables and balances that have been put in place for this time.</summary>
    public void Resume(double time)
    {
        phaseOfGuesses = Equations.Points.Instance.Phases.At(time);
        Solver.NoteChanges();
        Guesses.Clear();
        Keep();
    }

    /// <summary>
    /// Goes on from the last step, accepted or not. If it fails, all since the last accepted one is taken back.
    /// </summary>
    public bool TryStep(double start, double end)
    {
        Array.ForEach(StepGains, gains => gains.Values.Clear());
        for (int stage = 0; stage < Stages.Length; stage++)
        {
            if (!TrySolve(stage, Scheme.StageOf(stage, start, end)))
            {
                Rewind();
                State.CopyFrom(accepted.Values);
                return false;
            }
            Balances.Add(Equations, Scheme.ShareOfStep(stage, isBalance: true), Solver.Tolerance);
            for (int set = 0; set < StepGains.Length; set++)
                Dense.AddScaled(1, Equations.Points.States[set].Gains.Values, StepGains[set].Values);
            Equations.Points.Commit();
            Stages[stage].CopyFrom(State.Values);
            before.CopyFrom(State.Values);
        }
        return true;
    }

    /// <summary>Takes back all steps since the last accepted one. The <see cref="State"/> stays, as a guess.</summary>
    public void Rewind()
    {
        Equations.Points.Restore();
        Balances.Restore();
        before.CopyFrom(accepted.Values);
    }

    /// <summary>The last step, which was between these times.</summary>
    public void Accept(double start, double end)
    {
        for (int field = 0; field < Field.Count; field++)
            guessWeights[field] = Dense.Dot(State[field], State[field]);
        mesh.Ranks.Sum(guessWeights);
        // The solution jumps from one phase to the next, so earlier ones tell nothing.
        if (phaseOfGuesses != Equations.Phase)
            Guesses.Clear();
        phaseOfGuesses = Equations.Phase;
        for (int stage = 0; stage < Stages.Length; stage++)
            Guesses.Add(stage, start, end, Stages[stage].Values);
        Keep();
    }

    public void Dispose() => Solver.Dispose();

    private void Keep()
    {
        Equations.Points.Save();
        Balances.Save();
        accepted.CopyFrom(State.Values);
        before.CopyFrom(State.Values);
    }

    private bool TrySolve(int index, in Stage stage)
    {
        Equations.BeginStage(stage);
        if (Guesses.CanGuess && phaseOfGuesses == Equations.Phase)
            Guesses.Guess(index, stage.Time, State.Values);
        if (Solver.TrySolve(withDamping: false))
            return true;
        State.CopyFrom(before.Values);
        if (Solver.TrySolve(withDamping: true) || TryContinuation())
            return true;
        State.CopyFrom(before.Values);
        Equations.PrescribePartly(before, 1);
        return Relaxes && Relaxation.TrySolve();
    }

    /// <summary>
    /// A prescribed value that jumps strains the cells beside it, and nothing else, in the first guess; no shorter step mends
    /// that. So the jump is made in growing parts, each solution being stretched into the guess for the next.
    /// </summary>
    private bool TryContinuation()
    {
        State.CopyFrom(before.Values);
        Equations.Complete(State);
        if (!mesh.Ranks.Any(!State.Values.AsSpan().SequenceEqual(before.Values)))
            return false;
        State.CopyFrom(before.Values);
        for (double share = FirstShare; ; share *= Growth)
        {
            Equations.PrescribePartly(before, share);
            if (!Solver.TrySolve(withDamping: true))
                return false;
            if (share == 1)
                return true;
            Dense.Scale(Growth, State.Values);
            Dense.AddScaled(1 - Growth, before.Values, State.Values);
        }
    }

    private double RelativeSquaredNorm(ReadOnlySpan<double> values)
    {
        double squared = 0;
        for (int field = 0; field < Field.Count; field++)
        {
            ReadOnlySpan<double> ofField = values.Slice(State.OffsetOf(field), State[field].Length);
            squared += guessWeights[field] > 0 ? Dense.Dot(ofField, ofField) / guessWeights[field] : 0;
        }
        return mesh.Ranks.Sum(squared);
    }
}
