using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.FullOrder.Watches;
using RomPetsc.Interop;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The finite element model, marched through time one step after another. Every method is collective.</summary>
internal sealed class FullOrderModel : IDisposable
{
    private readonly FieldVector[] stages;
    private int nextStop;
    private double stepStart;

    public FullOrderModel(DistributedMesh mesh)
    {
        Mesh = mesh;
        Stepper = new Stepper(mesh);
        Estimator = new TimeErrorEstimator(mesh, Stepper);
        Recorder = new OutputRecorder(mesh.OutputPoints);
        Checks = new RunChecks(mesh, Stepper, Recorder);
        Corrected = new CorrectedOutputs(mesh, Estimator);
        stages = [.. Stepper.Stages.Select(_ => mesh.Part.NewState())];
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

    public CorrectedOutputs Corrected { get; }

    public RunChecks Checks { get; }

    public Placements Placements { get; private set; } = null!;

    public Balances Balances => Stepper.Balances;

    /// <summary>The change since t = 0, ghosts included.</summary>
    public FieldVector State => Stepper.State;

    /// <summary>The state at each stage of the last step, as <see cref="CutStages"/> finds it if that was cut.</summary>
    public IReadOnlyList<FieldVector> Stages => stages;

    /// <summary>The preliminary solve's displacement; empty if the initial stress is given.</summary>
    public double[] InitialDisplacement { get; private set; } = [];

    /// <summary>In s.</summary>
    public double Time { get; private set; }

    public int StepsDone { get; private set; }

    public bool IsFinished => nextStop == Policy.Stops.Length;

    public (int Done, int Total) Progress => Policy.Progress(Time, nextStop - 1);

    /// <inheritdoc cref="TimeErrorEstimator.Worst"/>
    public TimeError TimeError => Estimator.Worst;

    /// <inheritdoc cref="StageSolver.LargestChanges"/>
    public double[] LargestChanges => Stepper.Solver.LargestChanges;

    public SolverWork Work => Stepper.Solver.Work;

    public string LinearSolver => Stepper.Solver.LinearSolver;

    /// <summary>
    /// Goes to t = 0 with these parameters, which the caller has checked, to take the steps that the case asks for.
    /// </summary>
    /// <param name="parameters">In the case's order.</param>
    /// <param name="attempt">Null for the first.</param>
    /// <param name="moreStops">Further times at which a chosen step must end.</param>
    public void Start(double[] parameters, Attempt? attempt = null, IEnumerable<double>? moreStops = null)
    {
        if (Mesh.Case.Time.Tolerance is null)
        {
            StartOnSteps(parameters, Mesh.Case.Timeline.GivenSteps(parameters), estimateError: true);
            return;
        }
        double[] required = TimeGrid.Merge([.. Mesh.Case.Timeline.Stops(parameters).Select(stop => stop.Time)], moreStops ?? []);
        double[] stops = Mesh.Part.TimedLoads
            .SelectMany(load => load.Places, (load, place) => load.HistoryAt(parameters, place, required))
            .Aggregate(required, (times, load) => load.Refine(times));
        var interpolation = new InterpolationCheck(Recorder, Stepper, Mesh.Ranks);
        Begin(
            parameters, new ChosenSteps(Mesh.Case, Stepper, Estimator, interpolation, stops, attempt ?? Attempt.First),
            estimateError: true);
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
    /// <param name="afterEachPart">Is called whenever the step, or a part of one that was cut, has been accepted.</param>
    public void Step(Action? afterEachPart = null)
    {
        using IDisposable stage = Petsc.Stage("Time steps");
        double stop = Policy.Stops[nextStop];
        stepStart = Time;
        try
        {
            Policy.Advance(Time, stop, AcceptPart);
        }
        catch (ConvergenceException) when (Mesh.Case.CanYield && !Stepper.Relaxes)
        {
            Stepper.Relaxes = true;
            Policy.Advance(Time, stop, AcceptPart);
        }
        nextStop += Time == stop ? 1 : 0;
        StepsDone++;
        if (IsFinished)
            Checks.EndRun(Instance.Parameters);

        void AcceptPart(double start, double end)
        {
            Accept(start, end);
            afterEachPart?.Invoke();
        }
    }

    /// <summary>The probes and peaks so far, with their errors in time, on every rank.</summary>
    public History CollectHistory()
    {
        var history = new History(Recorder.Steps.Combined(Mesh.Ranks));
        history.Errors = new(Time: Corrected.ErrorsOf(history));
        return history;
    }

    /// <summary>Given the fields' sizes in any one norm, the sizes below which a field's change is the solver's noise.</summary>
    public double[] Resolutions(double[] sizes) => Stepper.Solver.Resolutions(sizes);

    public void Dispose() => Stepper.Dispose();

    private void Begin(double[] parameters, IStepPolicy policy, bool estimateError)
    {
        using IDisposable stage = Petsc.Stage("Initial state");
        Instance = new CaseInstance(Mesh.Case, parameters);
        InitialDisplacement = Stepper.Start(Instance, policy.NewtonTolerance);
        Estimator.Start(estimateError);
        Checks.Start(Instance);
        Stepper.Solver.DoubtfulStart = Checks.WarningsOfStart().LastOrDefault();
        Placements = new Placements(Mesh.Case, parameters);
        Recorder.Start(Instance, InitialDisplacement, State);
        Corrected.Recorder.Start(Instance, InitialDisplacement, State);
        (Policy, nextStop, Time, StepsDone) = (policy, 1, 0, 0);
    }

    private void Accept(double start, double end)
    {
        KeepStages(start, end);
        Stepper.Accept(start, end);
        Recorder.Advance(Stepper.Scheme, start, end, Stepper.Stages);
        Outflows.At(Mesh, Equations, State).ForEach(each => Recorder.Steps.Offer(end, each.Quantity, each.Rate));
        if (Estimator.Largest.AreKnown)
            Corrected.Advance(Stepper.Scheme, start, end);
        Placements.Note(end, State);
        Checks.Read(end);
        Time = end;
    }

    private void KeepStages(double start, double end)
    {
        double stop = Policy.Stops[nextStop];
        for (int stage = 0; stage < stages.Length; stage++)
        {
            if (start == stepStart)
                stages[stage].CopyFrom(Stepper.Stages[stage].Values);
            if (Policy is GivenSteps && (start != stepStart || end != stop))
            {
                CutStages.Keep(
                    Stepper.Scheme.StageOf(stage, stepStart, stop).Time, (start, end), Stepper.StepStart.Values, State.Values,
                    stages[stage].Values);
            }
        }
    }
}
