namespace RomPetsc.Collectives;

/// <summary>
/// The ranks among which a mesh is shared. MPI is behind it in a job, and nothing in a lone process, so that the mesh is
/// read and checked by the same code with PETSc or without. Every method is collective.
/// </summary>
internal interface ICommunicator
{
    int Rank { get; }

    int Size { get; }

    bool PartitionsGraphs => false;

    /// <summary>Every rank's items, in rank order.</summary>
    T[] AllGather<T>(T[] mine)
        where T : unmanaged;

    /// <summary>Sends each rank in turn its count of the items. Gives what arrived in the same form.</summary>
    (T[] Items, int[] Counts) AllToAll<T>(T[] items, int[] counts)
        where T : unmanaged;

    /// <summary>
    /// A rank for each of this rank's vertices of a graph, which are numbered on through the ranks.
    /// The neighbours of vertex i lie from starts[i] to starts[i + 1], ascending.
    /// </summary>
    int[] PartitionGraph(long[] starts, long[] neighbours) => throw new NotSupportedException();
}

/// <summary>A process on its own.</summary>
internal sealed class SelfCommunicator : ICommunicator
{
    public static SelfCommunicator Instance { get; } = new();

    public int Rank => 0;

    public int Size => 1;

    public T[] AllGather<T>(T[] mine)
        where T : unmanaged => mine;

    public (T[] Items, int[] Counts) AllToAll<T>(T[] items, int[] counts)
        where T : unmanaged => (items, counts);
}
