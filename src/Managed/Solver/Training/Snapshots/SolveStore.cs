using Microsoft.Extensions.Logging;
using RomPetsc.Checkpoints;
using RomPetsc.Distributed;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Storage;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// A training's checkpoint: a file for each finished full solve. It does not depend on the ranks.
/// </summary>
internal sealed class SolveStore
{
    // A rough solve serves where Newton's method is asked for up to this many times more, so a training can gain a digit.
    private const double NewtonSlack = 11;

    private static readonly StoreFormat Format = new("rompetsc-full-solve", 5, "RomPetsc training checkpoint");

    private readonly DistributedMesh mesh;
    private readonly string folder;
    private readonly RunIdentity identity;

    // The solves that were found on resuming, and have not been taken yet.
    private readonly List<(int Index, bool IsRough, double Newton)> unused = [];

    /// <summary>Collective. Without <paramref name="resume"/>, earlier solves stay until the first new one is finished.</summary>
    /// <exception cref="InputException">The solves to resume from belong to another case or mesh.</exception>
    public SolveStore(DistributedMesh mesh, string folder, bool resume, ILogger log)
    {
        (this.mesh, this.folder, identity) = (mesh, folder, RunIdentity.OfTraining(mesh.Part));
        for (; resume && File.Exists(PathOf(Count)); Count++)
        {
            using var file = new StoreReader(PathOf(Count), Format);
            identity.RequireSame(file);
            ForOtherRanges = identity.HasSameRanges(file) ? ForOtherRanges : Count + 1;
            unused.Add((Count, IsRough(file), NewtonTolerance(file)));
        }
        if (resume && Count == 0)
            log.LogInformation("There are no full solves in {Folder}, so the training starts from the beginning.", folder);
        else if (resume)
            log.LogInformation("Resuming with {Count} full solves from {Folder}.", Count, folder);
        else if (File.Exists(PathOf(0)))
            log.LogWarning(
                "{Folder} holds earlier full solves. This training will replace them; --resume would reuse them.", folder);
        mesh.Ranks.Barrier();
    }

    public int Count { get; private set; }

    /// <summary>Is called whenever a solve has been stored.</summary>
    public Action? AfterAdd { get; init; }

    /// <summary>The number of the last solve that was made for other ranges of the parameters, or zero.</summary>
    public int ForOtherRanges { get; }

    /// <summary>How many of the solves that were found on resuming have been taken.</summary>
    public int Reused { get; private set; }

    /// <summary>The first solve found on resuming that is accurate enough and has not been taken yet; null if none is.</summary>
    public FullRun? Take(SolveRequest request) => Take(solve =>
        !solve.IsRough || (request.RoughSteps is not null && solve.Newton <= NewtonSlack * request.NewtonTolerance));

    /// <summary>
    /// Takes all that are left of those that were made <see cref="ForOtherRanges"/>, one at a time, if they serve for this
    /// <see cref="SolveRequest.NewtonTolerance"/>.
    /// </summary>
    public IEnumerable<FullRun> TakeThoseForOtherRanges(double newtonTolerance)
    {
        while (Take(solve => solve.Index < ForOtherRanges && solve.Newton <= NewtonSlack * newtonTolerance) is { } run)
            yield return run;
    }

    public FullRun Read(int index)
    {
        using var file = new StoreReader(PathOf(index), Format);
        return file.Guard(() => new FullRun(
            file.Doubles("parameters"),
            new TimeGrid(mesh.Case.Time.Scheme, StepsIn(file)),
            [.. Field.Symbols.Select((name, field) => file.Nodal(
                $"functions_{name}", mesh.Part.Nodes(field).Canonical[..mesh.Part.Nodes(field).Owned],
                mesh.Part.Components(field)))],
            [.. Field.Symbols.Select(name => file.Matrix($"coefficients_{name}"))],
            file.Doubles("resolutions"),
            file.Version > 2 ? TimeError.FromNumbers(file.Doubles("time_error"))
                : TimeError.Of(file.Version == 1 ? double.NaN : file.Doubles("time_error")[0]))
        {
            IsRough = IsRough(file),
            NewtonTolerance = NewtonTolerance(file),
            Breaches = file.Has("breaches") ? file.Doubles("breaches") : [],
        });
    }

    /// <summary>Collective.</summary>
    public void Add(FullRun run)
    {
        var file = new StoreWriter(Format);
        identity.AddTo(file);
        file.Add("parameters", run.Parameters);
        file.Add("steps", run.Grid.Steps);
        file.Add("rough", [run.IsRough ? 1 : 0]);
        file.Add("newton_tolerance", [run.NewtonTolerance]);
        file.Add("time_error", run.TimeError.ToNumbers());
        file.Add("breaches", run.Breaches);
        file.Add("resolutions", run.Resolutions);
        foreach (var (field, name) in Field.Symbols.Index())
        {
            file.Add($"coefficients_{name}", run.Coefficients[field]);
            file.AddNodal($"functions_{name}", mesh, field, run.Functions[field]);
        }

        // Earlier solves give way only to one that is safely on disk.
        string next = Path.Combine(folder, "full-solve-next.h5");
        if (mesh.Ranks.Rank == 0)
            Directory.CreateDirectory(folder);
        file.Save(next, mesh.Ranks);
        if (mesh.Ranks.Rank == 0)
        {
            DropLaterSolves();
            File.Move(next, PathOf(Count), overwrite: true);
        }
        Count++;
        AfterAdd?.Invoke();
    }

    private FullRun? Take(Predicate<(int Index, bool IsRough, double Newton)> serves)
    {
        int place = unused.FindIndex(serves);
        if (place < 0)
            return null;
        int index = unused[place].Index;
        unused.RemoveAt(place);
        Reused++;
        return Read(index);
    }

    /// <summary>The last first, so that what a kill leaves is still the start of one training.</summary>
    private void DropLaterSolves()
    {
        foreach (string path in Enumerable.InfiniteSequence(Count + 1, 1).Select(PathOf).TakeWhile(File.Exists).Reverse())
            File.Delete(path);
    }

    /// <summary>Under a tolerance on time, the solves of formats 2 and 3 took steps that other solves had chosen.</summary>
    private bool IsRough(StoreReader file) =>
        file.Version < 4 ? mesh.Case.Time.Tolerance is not null : file.Guard(() => file.Integers("rough")[0] == 1);

    private static double NewtonTolerance(StoreReader file) =>
        file.Version < 5 ? 0 : file.Guard(() => file.Doubles("newton_tolerance")[0]);

    private double[] StepsIn(StoreReader file) => file.Version == 1 ? mesh.Case.Times : file.Doubles("steps");

    private string PathOf(int index) => Path.Combine(folder, $"full-solve-{index + 1:D3}.h5");
}
