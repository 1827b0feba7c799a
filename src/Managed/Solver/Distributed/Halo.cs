using RomPetsc.Discretisation;
using RomPetsc.Interop;

namespace RomPetsc.Distributed;

/// <summary>Keeps the ghost entries of nodal vectors in step with their owners. Every method is collective.</summary>
internal sealed class Halo : IDisposable
{
    private readonly Vec? ghosted;

    public Halo(Communicator ranks, NodeSpace nodes, int components)
    {
        if (ranks.Size == 1)
            return;
        long[] ghosts = [.. nodes.Distributed.Skip(nodes.Owned)
            .SelectMany(node => Enumerable.Range(0, components).Select(c => node * components + c))];
        ghosted = Vec.CreateGhosted(ranks, nodes.Owned * components, ghosts);
    }

    /// <summary>Sets each ghost to its owner's value.</summary>
    public void Share(Span<double> local) => Exchange(local, vector => vector.ShareWithGhosts());

    /// <summary>Adds each ghost to its owner. The ghosts are then of no use.</summary>
    public void Accumulate(Span<double> local) => Exchange(local, vector => vector.AddGhostsToOwners());

    public void Dispose() => ghosted?.Dispose();

    private void Exchange(Span<double> local, Action<Vec> update)
    {
        if (ghosted is null)
            return;
        using (Vec.Access access = ghosted.WithGhosts())
            local.CopyTo(access.Values);
        update(ghosted);
        using (Vec.Access access = ghosted.WithGhosts())
            access.Values.CopyTo(local);
    }
}
