using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>
/// What stays the same through a training: the mesh, the candidates, the expanded loads and the archive. A copy with other
/// settings or candidates shares the rest, so that variants of the method can be compared on the same solves.
/// </summary>
internal sealed record TrainingProblem : IDisposable
{
    private readonly LoadExpansion[] loads;

    /// <summary>Collective.</summary>
    public TrainingProblem(DistributedMesh mesh, double tolerance)
    {
        (Mesh, Case, Tolerance) = (mesh, mesh.Case, tolerance);
        Samples = new ParameterSamples(Case.Parameters);
        Varies = Samples.Vary && !Settings.Reproduction;
        First = Varies ? Samples.Centre : [.. Case.Parameters.Select(parameter => parameter.Value)];
        if (Varies)
        {
            // Errors are largest at the corners, which random candidates never reach.
            var random = new Random(Settings.Seed);
            List<double[]> corners = Samples.Corners((Settings.Candidates + 1) / 2, random);
            Candidates = [.. corners, .. Samples.Inside(Settings.Candidates - corners.Count, random)];
        }
        Spaces = new FunctionSpaces(mesh);
        Integrals = new ExactIntegrals(mesh);
        List<double[]> spread = [First, .. Spread(31)];
        loads = [.. mesh.Part.Loads.Select(placed => LoadExpansion.Of(placed, mesh, spread, 1e-4 * tolerance))];
        double accuracy = Settings.PodTolerance is { } fixedPod ? Math.Min(fixedPod, tolerance) / 10 : tolerance / 100;
        Archive = new SnapshotArchive(Spaces, WithRole(LoadRole.Prescribed), Math.Max(accuracy, 1e-7));
    }

    public DistributedMesh Mesh { get; }

    public Communicator Ranks => Mesh.Ranks;

    public CaseDefinition Case { get; init; }

    public TrainingSettings Settings => Case.Training;

    public double Tolerance { get; init; }

    public ParameterSamples Samples { get; }

    /// <summary>False for the solution reproduction problem.</summary>
    public bool Varies { get; }

    /// <summary>The parameters of the first full solve.</summary>
    public double[] First { get; }

    public IReadOnlyList<double[]> Candidates { get; init; } = [];

    public FunctionSpaces Spaces { get; }

    public ExactIntegrals Integrals { get; }

    public SnapshotArchive Archive { get; }

    /// <summary>Candidates far from each other and from those that are taken; by default, from the first parameters.</summary>
    public List<double[]> Spread(int count, IEnumerable<double[]>? taken = null) =>
        Samples.SpreadOut(Candidates, taken ?? [First], count);

    public IEnumerable<LoadExpansion> WithRole(LoadRole role) =>
        loads.Where(expansion => expansion.Load.Role == role && expansion.Places.Length > 0);

    /// <summary>Collective. The loads' work on each field's test modes.</summary>
    public ProjectedLoad[] Loads(Matrix[] testModes, LoadRole role = LoadRole.Natural) =>
        [.. WithRole(role).Select(load => load.TestedWith(testModes[load.Load.Field], Mesh))];

    public void Dispose() => Spaces.Dispose();
}
