using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>
/// What stays the same through a training: the mesh, the candidates, the expanded loads and the archive. A copy with other
/// settings or candidates shares the rest, so that variants of the method can be compared on the same solves.
/// </summary>
internal sealed record TrainingProblem
{
    private readonly LoadExpansion[] loads;

    /// <summary>Collective.</summary>
    public TrainingProblem(FunctionSpaces spaces, ParameterSpace space, StepPlan plan, double tolerance)
    {
        DistributedMesh mesh = spaces.Mesh;
        (Spaces, Space, Plan, Grid, Tolerance) = (spaces, space, plan, plan.At(mesh.Case.OwnValues), tolerance);
        Case = mesh.Case.ReportsChosenSteps ? mesh.Case with { Times = Grid.Steps } : mesh.Case;
        Integrals = new ExactIntegrals(mesh);
        loads = [.. mesh.Part.Loads.Select((_, load) => Expand(part => part.Loads[load]))];
        double accuracy = Settings.PodTolerance is { } fixedPod
            ? Math.Min(fixedPod, tolerance) / 10
            : Spaces.Fineness * tolerance / 300;
        Archive = new SnapshotArchive(Spaces, WithRole(LoadRole.Prescribed), Math.Max(accuracy, 3e-8));
    }

    public DistributedMesh Mesh => Spaces.Mesh;

    public Communicator Ranks => Mesh.Ranks;

    public CaseDefinition Case { get; init; }

    public TrainingSettings Settings => Case.Training;

    public double Tolerance { get; init; }

    public ErrorBudget Budget => new(Tolerance);

    public ParameterSpace Space { get; init; }

    /// <summary>Whether a fit has shown that the laws whose stiffness varies are far from their initial tangents.</summary>
    public bool LosesStiffness { get; init; }

    public StepPlan Plan { get; }

    /// <summary>The steps at the parameters' own values. The plan has as many in each phase at all others.</summary>
    public TimeGrid Grid { get; }

    public FunctionSpaces Spaces { get; }

    public ExactIntegrals Integrals { get; }

    public SnapshotArchive Archive { get; }

    public TimeGrid GridAt(double[] parameters) => Case.Timeline.Moves ? Plan.At(parameters) : Grid;

    /// <summary>The steps that end at, or just after, the reported times which the settings choose for snapshots.</summary>
    public int[]? SnapshotSteps(TimeGrid grid) =>
        Settings.SnapshotSteps?.Select(time => TimeGrid.StepTo(grid.Steps, Case.Times[time])).Distinct().ToArray();

    /// <summary>Zero, and then the step of a run in which each window ends, from the plan's steps at which they do.</summary>
    public int[] WindowEnds(double[] parameters, TimeGrid grid, int[] planned) =>
        new RunSteps(GridAt(parameters), planned).On(grid).WindowEnds;

    /// <inheritdoc cref="LoadExpansion.Of"/>
    public LoadExpansion Expand(Func<Subdomain, DiscreteLoad> pick) => LoadExpansion.Of(
        pick, Mesh, [.. Space.Spread(31).Prepend(Space.First).Select(each => (each, GridAt(each)))], 1e-4 * Tolerance);

    public IEnumerable<LoadExpansion> WithRole(LoadRole role) =>
        loads.Where(expansion => expansion.Load.Role == role && expansion.Places.Length > 0);

    /// <summary>Collective. The loads' work on each field's test modes.</summary>
    public ProjectedLoad[] Loads(Matrix[] testModes, LoadRole role = LoadRole.Natural) =>
        [.. WithRole(role).Select(load => load.TestedWith(testModes[load.Load.Field], Mesh))];
}
