using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Checkpoints;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Storage;
using RomPetsc.Training;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;
using RomPetsc.Training.Steps;

namespace RomPetsc.Jobs;

/// <summary>A training from a distributed mesh to a model file.</summary>
/// <param name="Tolerance">On the relative error of each of u, p and T, and of every output.</param>
/// <param name="ModelPath">Where the model is written.</param>
internal sealed record TrainingJob(double Tolerance, string ModelPath)
{
    /// <summary>Where finished full solves are kept; null keeps none.</summary>
    public string? CheckpointFolder { get; init; }

    public bool Resume { get; init; }

    public IProgressSink Progress { get; init; } = NoProgress.Instance;

    /// <inheritdoc cref="ReducedModel.MeshErrors"/>
    public double[]? MeshErrors { get; init; }

    public required ILogger Log { get; init; }

    /// <summary>The <see cref="Stopwatch"/>'s time from which this run counts.</summary>
    public long Started { get; init; } = Stopwatch.GetTimestamp();

    /// <summary>On rank 0, after the run: the <see cref="TrainingClock.EarlierSeconds"/>.</summary>
    public double EarlierSeconds { get; private set; }

    /// <summary>Collective. A model is written even if the tolerance is not reached; its record then says why.</summary>
    public (TrainingRecord Record, int ReusedSolves) Run(DistributedMesh mesh)
    {
        Subdomain part = GeometrySelection.For(mesh.Part, Tolerance);
        if (part == mesh.Part)
            return RunOn(mesh);
        Log.LogInformation("The moving mesh is interpolated between {Count} geometries.", part.Geometries.Count);
        using var moving = new DistributedMesh(part, mesh.Ranks);
        return RunOn(moving);
    }

    private (TrainingRecord Record, int ReusedSolves) RunOn(DistributedMesh mesh)
    {
        Trainability.Require(mesh);
        using StoredMesh? meshFiles = mesh.Ranks.Rank == 0 ? new(mesh.Case.Mesh) : null;
        var clock = new TrainingClock(mesh.Ranks.Rank == 0 ? CheckpointFolder : null, Started);
        SolveStore? store = CheckpointFolder is null ? null : new(mesh, CheckpointFolder, Resume, Log) { AfterAdd = clock.Save };
        if (store?.Count > 0)
            clock.Resume();
        EarlierSeconds = clock.EarlierSeconds;
        using var model = new FullOrderModel(mesh);
        var space = new ParameterSpace(mesh.Case);
        using var spaces = new FunctionSpaces(mesh);
        var solver = new FullSolver(model, spaces, store, Progress, Log);
        List<FullRun> pilots =
            [.. solver.Solve([.. TrainingSteps.PilotParameters(mesh.Case, space).Select(at => new SolveRequest(at))])];
        var problem = new TrainingProblem(spaces, space, TrainingSteps.Plan(mesh.Case, space, pilots), Tolerance);
        Projection? equilibrium;
        using (Progress.Begin("Initial stress", 0))
            equilibrium = InitialStressTraining.Train(problem, model);
        var solves = new FullSolves(problem, model, solver, store?.ForOtherRanges ?? 0);
        solves.Add(pilots);
        pilots.Clear();
        // Solves that were chosen for other ranges say nothing of the worst in these, so none may serve as a check.
        solves.Add(store?.TakeThoseForOtherRanges(solves.RoughNewton) ?? []);
        var fitter = new ModelFitter(problem, equilibrium, Progress, Log) { Adjoints = new(problem, model) };
        TrainingResult result =
            new GalerkinSurrogate(problem, fitter, Log).Train(solves, [.. solves.Runs], store?.ForOtherRanges ?? 0);

        TrainedModel trained = result.Trained;
        Matrix[] modes = trained.Basis.Nodal(problem.Archive);
        double[] floors = trained.Model.OutputCalibration!.LeastScales;
        ReducedModel withOutputs = trained.Model with
        {
            OutputPoints = OutputPointSelection.For(problem, trained, new ReducedOutputs(problem, modes, []), floors),
            MeshErrors = MeshErrors,
        };
        var (finished, timeError, warnings) = FitSteps(problem, withOutputs, solves);
        TrainingRecord record = Describe(mesh.Part, result) with
        {
            TimeError = timeError,
            Warnings = [.. ModelWarnings.OfTraining(model), .. warnings],
        };
        ModelWarnings.Log(Log, record.Warnings);
        StoreWriter file = ModelWriter.Describe(finished, record);
        meshFiles?.AddTo(file, mesh.Part.MeshSha256);
        AddFields(file, mesh, modes);
        file.Save(ModelPath, mesh.Ranks);
        clock.Save();
        return (record, store?.Reused ?? 0);
    }

    /// <summary>
    /// The full solves know the error at every node, and the reduced runs know that of the outputs all over the ranges. The
    /// larger of the two counts.
    /// </summary>
    private (ReducedModel Model, double Error, IEnumerable<string> Warnings) FitSteps(
        TrainingProblem problem, ReducedModel trained, FullSolves solves)
    {
        TimeError ofSolves = solves.TimeError;
        using IProgressTask task = Progress.Begin("Measuring the error of the steps", 0);
        var (model, worst) = new StepFitter(problem, trained, TrainingSteps.Pilots(problem.Case, solves.Runs)).Fit();
        return worst is { Error: > 0 } found && !(found.Error <= ofSolves.Size)
            ? (model, found.Error, TimeErrorWarning.Of(problem.Case, found.Error, found.InWords(problem.Case)))
            : (model, ofSolves.Size, TimeErrorWarning.Of(problem.Case, model.Dimension, ofSolves));
    }

    private static TrainingRecord Describe(Subdomain part, TrainingResult result) => new()
    {
        Release = typeof(TrainingJob).Assembly.GetName().Version!.ToString(3),
        Dofs = part.TotalUnknowns,
        Elements = part.TotalCells,
        MeshSha256 = part.MeshSha256,
        FullSolves = result.Comparisons.Length,
        Limit = result.Limit,
        Rounds = [.. result.Rounds],
        KeptRound = result.Rounds.Count - 1,
        Comparisons = result.Comparisons,
        SampledCells = result.Trained.Cells,
        IndicatorCells = result.Trained.IndicatorCells,
        Eigenvalues = [.. result.Trained.Basis.Spectra.Select(spectrum => spectrum.Eigenvalues)],
        ProjectionErrors = [.. result.Trained.Basis.Spectra.Select(spectrum => spectrum.Errors)],
    };

    private static void AddFields(StoreWriter file, DistributedMesh mesh, Matrix[] modes)
    {
        foreach (int field in (int[])[Field.Displacement, Field.Pressure])
        {
            NodeSpace nodes = mesh.Part.Nodes(field);
            file.Add(ModelFile.NodesPath(field), new SharedTable(
                nodes.Total, 3, nodes.Canonical[..nodes.Owned], (node, row) => (row[0], row[1], row[2]) = nodes.Positions[node]));
        }
        for (int field = 0; field < Field.CountWithInitial; field++)
            file.AddNodal(ModelFile.ModesPath(field), mesh, field, modes[field]);
    }
}
