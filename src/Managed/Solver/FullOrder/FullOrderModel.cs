using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>The finite element model, marched through time one step after another. Every method is collective.</summary>
internal sealed class FullOrderModel : IDisposable
{
    private const int GuessDegree = 5;

    // What Newton may leave over a whole run, relative to each field's largest change.
    private const double RunTolerance = 1e-5;

    private readonly StepSolver solver;
    private readonly Extrapolator guesses;
    private readonly FieldVector before;
    private readonly double[] guessWeights = new double[Field.Count];
    private CaseInstance instance = null!;

    public FullOrderModel(DistributedMesh mesh)
    {
        Mesh = mesh;
        (State, before) = (mesh.Part.NewState(), mesh.Part.NewState());
        Equations = new StepEquations(mesh);
        OutputRecorder = new OutputRecorder(mesh.OutputPoints);
        Balances = new Balances(mesh);
        solver = new StepSolver(mesh, Equations, State);
        guesses = new Extrapolator(State.Values.Length, GuessDegree, RelativeSquaredNorm);
    }

    public DistributedMesh Mesh { get; }

    public StepEquations Equations { get; }

    public OutputRecorder OutputRecorder { get; }

    public Balances Balances { get; }

    /// <summary>The change since t = 0, ghosts included.</summary>
    public FieldVector State { get; }

    /// <summary>The preliminary solve's displacement; empty if the initial stress is given.</summary>
    public double[] InitialDisplacement { get; private set; } = [];

    public int StepsDone { get; private set; }

    public bool IsFinished => StepsDone == Mesh.Case.Times.Length - 1;

    /// <summary>How often a step failed and was tried again in halves.</summary>
    public int Cuts { get; private set; }

    public SolverWork Work => solver.Work;

    public string LinearSolver => solver.LinearSolver;

    /// <summary>Goes to t = 0 with these parameters, which the caller has checked.</summary>
    public void Start(double[] parameters)
    {
        using IDisposable stage = Petsc.Stage("Initial state");
        instance = new CaseInstance(Mesh.Case, parameters);
        Equations.Start(instance, []);
        solver.Start(instance, RunTolerance / Math.Max(10, Mesh.Case.Times.Length));
        if (Mesh.Case.Initial.Stress is null)
        {
            var loads = new LoadVector(Mesh.Part, LoadRole.InitialLoad);
            loads.Start(parameters);
            InitialDisplacement = solver.SolveElastic(loads.At(0));
            Equations.Start(instance, InitialDisplacement);
        }
        OutputRecorder.Start(instance, InitialDisplacement, State);
        Array.Clear(Balances.Shares);
        ContinueFrom(0, 0);
    }

    /// <summary>Goes on from the end of a step whose state and internal variables have been put in place.</summary>
    public void ContinueFrom(int step, int cuts)
    {
        (StepsDone, Cuts) = (step, cuts);
        solver.NoteChanges();
        guesses.Clear();
        Remember(Mesh.Case.Times[step]);
    }

    /// <exception cref="ConvergenceException">The step failed however finely it was cut.</exception>
    public void Step()
    {
        using IDisposable stage = Petsc.Stage("Time steps");
        double start = Mesh.Case.Times[StepsDone], end = Mesh.Case.Times[StepsDone + 1];
        Cuts += StepCutter.Advance(start, end, Attempt) ?? throw new ConvergenceException(FormattableString.Invariant(
            $"Newton's method failed in the step from t = {start:G6} s to {end:G6} s, even in small parts ({solver.Reason}). ")
            + "Look for loads that drive the rock out of its laws' range, "
            + "such as a temperature at or below the offset of the water's thermal expansion.");
        StepsDone++;
    }

    /// <summary>The probes and peaks so far, on every rank.</summary>
    public History CollectHistory() => OutputRecorder.History.Combined(Mesh.Ranks);

    /// <summary>Given the fields' sizes in any one norm, the sizes below which a field's change is the solver's noise.</summary>
    public double[] Resolutions(double[] sizes) => solver.Resolutions(sizes);

    public void Dispose() => solver.Dispose();

    private bool Attempt(double start, double end)
    {
        Equations.BeginStep(end, end - start);
        guesses.Guess(end, State.Values);
        if (!solver.TrySolve(withDamping: false))
        {
            State.CopyFrom(before.Values);
            if (!solver.TrySolve(withDamping: true))
                return false;
        }
        Balances.Add(Equations, instance);
        Equations.Commit();
        OutputRecorder.Advance(StepsDone + 1, end, end - start, State);
        Remember(end);
        return true;
    }

    private void Remember(double time)
    {
        before.CopyFrom(State.Values);
        for (int field = 0; field < Field.Count; field++)
            guessWeights[field] = Dense.Dot(State[field], State[field]);
        Mesh.Ranks.Sum(guessWeights);
        guesses.Add(time, State.Values);
    }

    private double RelativeSquaredNorm(ReadOnlySpan<double> values)
    {
        double squared = 0;
        for (int field = 0; field < Field.Count; field++)
        {
            ReadOnlySpan<double> ofField = values.Slice(State.OffsetOf(field), State[field].Length);
            squared += guessWeights[field] > 0 ? Dense.Dot(ofField, ofField) / guessWeights[field] : 0;
        }
        return Mesh.Ranks.Sum(squared);
    }
}
