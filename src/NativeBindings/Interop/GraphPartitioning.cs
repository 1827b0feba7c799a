namespace RomPetsc.Interop;

/// <summary>PETSc's MatPartitioning.</summary>
internal static unsafe class GraphPartitioning
{
    /// <summary>
    /// Collective. A rank for each of this rank's vertices, which are numbered on through the ranks. The neighbours of vertex i
    /// lie from starts[i] to starts[i + 1], ascending. Both arrays are overwritten.
    /// </summary>
    public static int[] Apply(Communicator communicator, string package, long[] starts, long[] neighbours)
    {
        int[] ranks = new int[starts.Length - 1];
        long total = PetscInt.Fit(communicator.Sum((long)ranks.Length));
        using var name = new NativeText(package);
        fixed (long* rows = starts, columns = neighbours)
        fixed (int* result = ranks)
        {
            Check(RomPartitionGraph(
                communicator.Handle, name, ranks.Length, total,
                PetscInt.Pack(starts, rows), PetscInt.Pack(neighbours, columns), result));
        }
        return ranks;
    }
}
