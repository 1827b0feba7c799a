using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Interop;

namespace RomPetsc.Distributed;

/// <summary>Lets the code that reads and shares a mesh, which knows nothing of PETSc, use MPI and PETSc's partitioners.</summary>
internal sealed class MpiCommunicator(Communicator ranks) : ICommunicator
{
    private const string Option = "-rompetsc_partition", Bisection = "bisection";

    private static readonly (string Name, Func<bool> Works)[] Packages =
        [("ptscotch", Petsc.HasWorkingScotch), ("parmetis", () => Petsc.HasPackage("parmetis"))];

    private readonly string? partitioner = ChoosePartitioner();

    public int Rank => ranks.Rank;

    public int Size => ranks.Size;

    public bool PartitionsGraphs => partitioner is not null;

    public T[] AllGather<T>(T[] mine)
        where T : unmanaged => Size == 1 ? mine : ranks.AllGather<T>(mine);

    public (T[] Items, int[] Counts) AllToAll<T>(T[] items, int[] counts)
        where T : unmanaged => Size == 1 ? (items, counts) : ranks.AllToAll<T>(items, counts);

    public int[] PartitionGraph(long[] starts, long[] neighbours) =>
        GraphPartitioning.Apply(ranks, partitioner!, starts, neighbours);

    private static string? ChoosePartitioner()
    {
        string[] installed = [.. Packages.Where(package => package.Works()).Select(package => package.Name)];
        return Petsc.GetOption(Option) switch
        {
            null => installed.FirstOrDefault(),
            Bisection => null,
            var chosen when installed.Contains(chosen) => chosen,
            var other => throw new InputException($"{Option} is '{other}'. {Spelling.Suggest(other, [.. installed, Bisection])}"),
        };
    }
}
