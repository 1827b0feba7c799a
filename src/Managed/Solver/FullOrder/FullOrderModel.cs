using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The finite element model, marched through time one step after another. Every method is collective.</summary>
internal sealed class FullOrderModel : IDisposable
{
    // What Newton may leave, relative to each field's largest change: over a run of given steps, and in a stage of a chosen
    // step as a share of the tolerance on time.
    private const double RunTolerance = 1e-5, ShareOfTimeTolerance = 1e-2;

    private readonly Stepper stepper;
    private double[] stops = [];
    private int nextStop;

    public FullOrderModel(DistributedMesh mesh)
    {
        Mesh = mesh;
        stepper = new Stepper(mesh);
        Estimator = new TimeErrorEstimator(mesh, stepper);
        Recorder = new OutputRecorder(mesh.OutputPoints);
        Range = new RangeCheck(mesh);
    }

    public DistributedMesh Mesh { get; }

    /// <summary>The case at the parameters of the present run.</summary>
    public CaseInstance Instance { get; private set; } = null!;

    public StageEquations Equations => stepper.Equations;

    public TimeErrorEstimator Estimator { get; }

    /// <summary>Null while the steps are given.</summary>
    public AdaptiveSteps? Adaptive { get; private set; }

    public OutputRecorder Recorder { get; }

    public RangeCheck Range { get; }

    public Balances Balances => stepper.Balances;

    /// <summary>The change since t = 0, ghosts included.</summary>
    public FieldVector State => stepper.State;

    /// <summary>The solution of each stage of the last step.</summary>
    public IReadOnlyList<FieldVector> Stages => stepper.Stages;

    /// <summary>The preliminary solve's displacement; empty if the initial stress is given.</summary>
    public double[] InitialDisplacement { get; private set; } = [];

    /// <summary>In s.</summary>
    public double Time { get; private set; }

    public int StepsDone { get; private set; }

    public bool IsFinished => nextStop == stops.Length;

    /// <summary>In the times at which a step must end; in hundredths of the run if the steps are to give those.</summary>
    public (int Done, int Total) Progress => Adaptive is not null && Mesh.Case.Time.ReportsEveryStep
        ? ((int)(100 * Time / stops[^1]), 100)
        : (nextStop - 1, stops.Length - 1);

    /// <summary>Whether the last step ended at a time at which results are reported.</summary>
    public bool IsReported => Recorder.History.Times[^1] == Time;

    /// <summary>How often a given step failed and was tried again in halves.</summary>
    public int Cuts { get; private set; }

    /// <inheritdoc cref="TimeErrorEstimator.RelativeError"/>
    public double TimeError => Estimator.RelativeError;

    /// <inheritdoc cref="StageSolver.LargestChanges"/>
    public double[] LargestChanges => stepper.Solver.LargestChanges;

    public SolverWork Work => stepper.Solver.Work;

    public string LinearSolver => stepper.Solver.LinearSolver;

    /// <summary>
    /// Goes to t = 0 with these parameters, which the caller has checked, to take the steps that the case asks for.
    /// </summary>
    /// <param name="parameters">In the case's order.</param>
    /// <param name="attempt">How often this run has missed its tolerance on time before.</param>
    /// <param name="moreStops">Further times at which a chosen step must end.</param>
    public void Start(double[] parameters, int attempt = 0, IEnumerable<double>? moreStops = null)
    {
        if (Mesh.Case.Time.Tolerance is not { } tolerance)
        {
            StartOnSteps(parameters, Mesh.Case.Stops());
            return;
        }
        double[] required = TimeGrid.Merge(Mesh.Case.Stops(), moreStops ?? []);
        Begin(parameters, LoadHistories.Of(Mesh, parameters).Aggregate(required, (times, load) => load.History.Refine(times)),
            ShareOfTimeTolerance * tolerance);
        Adaptive = new AdaptiveSteps(Mesh.Case, stepper, Estimator, attempt);
    }

    /// <summary>Likewise, but to take these steps: zero, and then the end of each.</summary>
    public void StartOnSteps(double[] parameters, double[] steps) =>
        Begin(parameters, steps, RunTolerance / Math.Max(10, steps.Length));

    /// <summary>Goes on from the end of a step whose state and internal variables have been put in place.</summary>
    public void ContinueFrom(double time, int steps, int cuts)
    {
        (Time, StepsDone, Cuts) = (time, steps, cuts);
        nextStop = stops.Count(stop => stop <= time * (1 + 1e-13));
        stepper.Resume();
    }

    /// <exception cref="ConvergenceException">
    /// The step failed however finely it was cut, or cannot meet the tolerance.
    /// </exception>
    public void Step()
    {
        using IDisposable stage = Petsc.Stage("Time steps");
        double start = Time, stop = stops[nextStop];
        if (Adaptive is not null)
            Accept(start, Adaptive.Take(start, stop));
        else
            Cuts += StepCutter.Advance(start, stop, TryStep) ?? throw stepper.Solver.Failure(start, stop);
        nextStop += Time == stop ? 1 : 0;
        StepsDone++;
        if (IsFinished)
            Range.EndRun(Instance.Parameters);
    }

    /// <summary>The probes and peaks so far, on every rank.</summary>
    public History CollectHistory() => Recorder.History.Combined(Mesh.Ranks);

    /// <summary>Given the fields' sizes in any one norm, the sizes below which a field's change is the solver's noise.</summary>
    public double[] Resolutions(double[] sizes) => stepper.Solver.Resolutions(sizes);

    public void Dispose() => stepper.Dispose();

    private void Begin(double[] parameters, double[] times, double newtonTolerance)
    {
        using IDisposable stage = Petsc.Stage("Initial state");
        Instance = new CaseInstance(Mesh.Case, parameters);
        InitialDisplacement = stepper.Start(Instance, newtonTolerance);
        Estimator.Start();
        Range.Start(Instance);
        Recorder.Start(Instance, InitialDisplacement, State);
        (stops, nextStop, Time, StepsDone, Cuts, Adaptive) = (times, 1, 0, 0, 0, null);
    }

    private bool TryStep(double start, double end)
    {
        if (!Estimator.TryStep(start, end))
            return false;
        Accept(start, end);
        return true;
    }

    private void Accept(double start, double end)
    {
        CaseDefinition definition = Mesh.Case;
        bool isReported = definition.Time.ReportsEveryStep
            ? Adaptive is not null || end == stops[nextStop]
            : end == definition.Times[Recorder.History.Times.Count];

        // The short parts of a given step are there to take the shock of a sudden load, and are not reported.
        Estimator.Accept(start, end, counts: isReported || Adaptive is not null);
        stepper.Accept(start, end);
        Recorder.Advance(stepper.Scheme, start, end, stepper.Stages, isReported);
        Range.Read(end, State, Equations.Points, Recorder.Points);
        Time = end;
    }
}
