using RomPetsc.Collectives;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.FullOrder;
using RomPetsc.Interop;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// Full solves that each rank makes alone, on the whole mesh, and then shares. Ranks hardly speed up one solve on a mesh so
/// small that each of them factorises all of it. Every method is collective.
/// </summary>
internal sealed class ConcurrentSolves(DistributedMesh shared)
{
    // No solve is on disk before all of a batch have ended, so each rank makes no more than this many at a time.
    private const int MostOfOneRank = 4;

    private Subdomain? whole;

    /// <summary>Whether the mesh is that small.</summary>
    public bool Pays => LinearSolverChoice.IsRedundant(shared) && LinearSolverChoice.IsDirect(shared);

    /// <summary>The most solves to ask for at a time.</summary>
    public int BatchSize => MostOfOneRank * shared.Ranks.Size;

    /// <summary>Null for each that failed. The progress advances as the first rank does.</summary>
    public FullRun?[] Solve(IReadOnlyList<SolveRequest> wanted, IProgressTask progress) =>
    [
        .. SolveOwn(wanted, progress).Zip(wanted, (own, asked) => shared.Ranks.Any(own is not null) ? Share(asked, own) : null),
    ];

    /// <summary>
    /// Null where a solve is another rank's, or failed. The solver is made for each batch, to take no memory during fits.
    /// </summary>
    private FullRun?[] SolveOwn(IReadOnlyList<SolveRequest> wanted, IProgressTask progress)
    {
        var mine = new FullRun?[wanted.Count];
        if (shared.Ranks.Rank >= wanted.Count || (whole ??= TryReadWhole()) is not { } part)
            return mine;
        using var mesh = new DistributedMesh(part, Communicator.Self);
        using var model = new FullOrderModel(mesh);
        using var spaces = new FunctionSpaces(mesh);
        for (int index = shared.Ranks.Rank; index < wanted.Count; index += shared.Ranks.Size)
        {
            try
            {
                using var moved = new MovedModel(model, wanted[index].Parameters);
                mine[index] = FullRun.Solve(moved.Model, spaces, wanted[index], NoProgress.Instance);
            }
            catch (Exception error) when (error is ConvergenceException or InputException)
            {
                mine[index] = null;
            }
            progress.Advance(Math.Min(wanted.Count, index - shared.Ranks.Rank + shared.Ranks.Size));
        }
        return mine;
    }

    /// <summary>Null if the file is gone or changed. The ranks then solve together, on the mesh that they hold.</summary>
    private Subdomain? TryReadWhole()
    {
        try
        {
            Mesh mesh = MeshReader.Read(shared.Case.Mesh.Files, shared.Case.MeshData, SelfCommunicator.Instance);
            return mesh.Sha256 == shared.Part.MeshSha256 ? Domain.Bind(shared.Case, mesh, new()).Part() : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>One rank gives the run, and each gets the values at the nodes that it owns.</summary>
    private FullRun Share(SolveRequest request, FullRun? run)
    {
        Communicator ranks = shared.Ranks;
        var grid = new TimeGrid(shared.Case.Time.Scheme, ranks.AllGather<double>(run?.Grid.Steps));
        int[] fields = [.. Enumerable.Range(0, Physics.Field.Count)];
        Matrix[] coefficients = Array.ConvertAll(fields, field =>
        {
            double[] values = ranks.AllGather<double>(run is null ? [] : run.Coefficients[field].Values);
            return new Matrix(grid.Times.Length, values.Length / grid.Times.Length, values);
        });
        return new(
            request.Parameters, grid,
            Array.ConvertAll(fields, field => Owned(field, run?.Functions[field], coefficients[field].Columns)),
            coefficients, ranks.AllGather<double>(run?.Resolutions),
            ranks.AllGather<TimeError>(run is null ? [] : [run.TimeError])[0])
        {
            IsRough = request.RoughSteps is not null,
            NewtonTolerance = ranks.Max(run?.NewtonTolerance ?? 0),
            Breaches = ranks.AllGather<double>(run?.Breaches),
        };
    }

    private Matrix Owned(int field, Matrix? functions, int count)
    {
        NodeSpace nodes = shared.Part.Nodes(field);
        int components = shared.Part.Components(field);
        long[] numbers = shared.Ranks.AllGather<long>(functions is null ? [] : whole!.Nodes(field).Canonical);
        double[] values = shared.Ranks.AllGather<double>(functions is null ? [] : functions.Values);
        var all = new Matrix(count, numbers.Length * components, values);
        int[] places = new int[nodes.Total];
        for (int node = 0; node < numbers.Length; node++)
            places[numbers[node]] = node;
        var owned = new Matrix(count, nodes.Owned * components);
        for (int row = 0; row < count; row++)
        {
            for (int entry = 0; entry < owned.Columns; entry++)
                owned[row, entry] = all[row, places[nodes.Canonical[entry / components]] * components + entry % components];
        }
        return owned;
    }
}
