using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The finite element model, marched through time one step after another. Every method is collective.</summary>
internal sealed class FullOrderModel : IDisposable
{
    private int nextStop;

    public FullOrderModel(DistributedMesh mesh)
    {
        Mesh = mesh;
        Stepper = new Stepper(mesh);
        Estimator = new TimeErrorEstimator(mesh, Stepper);
        Recorder = new OutputRecorder(mesh.OutputPoints);
        Range = new RangeCheck(mesh);
        Placements = new Placements(mesh.Case);
    }

    public DistributedMesh Mesh { get; }

    /// <summary>The case at the parameters of the present run.</summary>
    public CaseInstance Instance { get; private set; } = null!;

    public Stepper Stepper { get; }

    public StageEquations Equations => Stepper.Equations;

    public TimeErrorEstimator Estimator { get; }

    /// <summary>Of the present run.</summary>
    public IStepPolicy Policy { get; private set; } = null!;

    public OutputRecorder Recorder { get; }

    public RangeCheck Range { get; }

    public Placements Placements { get; }

    public Balances Balances => Stepper.Balances;

    /// <summary>The change since t = 0, ghosts included.</summary>
    public FieldVector State => Stepper.State;

    /// <summary>The solution of each stage of the last step.</summary>
    public IReadOnlyList<FieldVector> Stages => Stepper.Stages;

    /// <summary>The preliminary solve's displacement; empty if the initial stress is given.</summary>
    public double[] InitialDisplacement { get; private set; } = [];

    /// <summary>In s.</summary>
    public double Time { get; private set; }

    public int StepsDone { get; private set; }

    public bool IsFinished => nextStop == Policy.Stops.Length;

    public (int Done, int Total) Progress => Policy.Progress(Time, nextStop - 1);

    /// <summary>Whether the last step ended at a time at which results are reported.</summary>
    public bool IsReported => Recorder.History.Times[^1] == Time;

    /// <inheritdoc cref="TimeErrorEstimator.RelativeError"/>
    public double TimeError => Estimator.RelativeError;

    /// <inheritdoc cref="StageSolver.LargestChanges"/>
    public double[] LargestChanges => Stepper.Solver.LargestChanges;

    public SolverWork Work => Stepper.Solver.Work;

    public string LinearSolver => Stepper.Solver.LinearSolver;

    /// <summary>
    /// Goes to t = 0 with these parameters, which the caller has checked, to take the steps that the case asks for.
    /// </summary>
    /// <param name="parameters">In the case's order.</param>
    /// <param name="attempt">How often this run has missed its tolerance on time before.</param>
    /// <param name="moreStops">Further times at which a chosen step must end.</param>
    public void Start(double[] parameters, int attempt = 0, IEnumerable<double>? moreStops = null)
    {
        if (Mesh.Case.Time.Tolerance is null)
        {
            StartOnSteps(parameters, Mesh.Case.Stops(), estimateError: true);
            return;
        }
        double[] required = TimeGrid.Merge(Mesh.Case.Stops(), moreStops ?? []);
        double[] stops = LoadHistories.Of(Mesh, parameters).Aggregate(required, (times, load) => load.History.Refine(times));
        Begin(parameters, new ChosenSteps(Mesh.Case, Stepper, Estimator, stops, attempt), estimateError: true);
    }

    /// <summary>Likewise, but to take these steps: zero, and then the end of each.</summary>
    public void StartOnSteps(double[] parameters, double[] steps, bool estimateError = false) =>
        Begin(parameters, new GivenSteps(Mesh.Case, Stepper, Estimator, steps), estimateError);

    /// <summary>Goes on from the end of a step whose state and internal variables have been put in place.</summary>
    public void ContinueFrom(double time, int steps)
    {
        (Time, StepsDone) = (time, steps);
        nextStop = Policy.Stops.Count(stop => stop <= time * (1 + 1e-13));
        Stepper.Resume(time);
    }

    /// <inheritdoc cref="IStepPolicy.Advance" path="/exception"/>
    public void Step()
    {
        using IDisposable stage = Petsc.Stage("Time steps");
        double stop = Policy.Stops[nextStop];
        Policy.Advance(Time, stop, Accept);
        nextStop += Time == stop ? 1 : 0;
        StepsDone++;
        if (IsFinished)
            Range.EndRun(Instance.Parameters);
    }

    /// <summary>The probes and peaks so far, on every rank.</summary>
    public History CollectHistory() => Recorder.History.Combined(Mesh.Ranks);

    /// <summary>Given the fields' sizes in any one norm, the sizes below which a field's change is the solver's noise.</summary>
    public double[] Resolutions(double[] sizes) => Stepper.Solver.Resolutions(sizes);

    public void Dispose() => Stepper.Dispose();

    private void Begin(double[] parameters, IStepPolicy policy, bool estimateError)
    {
        using IDisposable stage = Petsc.Stage("Initial state");
        Instance = new CaseInstance(Mesh.Case, parameters);
        InitialDisplacement = Stepper.Start(Instance, policy.NewtonTolerance);
        Estimator.Start(estimateError);
        Range.Start(Instance);
        Placements.ByPhase.Clear();
        Recorder.Start(Instance, InitialDisplacement, State);
        (Policy, nextStop, Time, StepsDone) = (policy, 1, 0, 0);
    }

    private void Accept(double start, double end, bool isReported)
    {
        Stepper.Accept(start, end);
        Recorder.Advance(Stepper.Scheme, start, end, Stepper.Stages, isReported);
        Outflows.Offer(Mesh, Equations, State, Instance.Parameters, Recorder.History);
        Placements.Note(end, State);
        Range.Read(end, State, Equations.Points, Recorder.Points);
        Time = end;
    }
}
