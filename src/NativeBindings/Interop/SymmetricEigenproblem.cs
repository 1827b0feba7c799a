namespace RomPetsc.Interop;

/// <summary>All eigenpairs of a small dense symmetric matrix, by SLEPc on this rank alone. Options start with -pod_.</summary>
internal static unsafe class SymmetricEigenproblem
{
    /// <summary>The eigenvalues in descending order, and their orthonormal vectors.</summary>
    public static (double[] Values, double[][] Vectors) Solve(int size, ReadOnlySpan<double> matrix)
    {
        foreach (double entry in matrix)
        {
            if (!double.IsFinite(entry))
                throw new ArgumentException("The matrix has an entry that is not finite.", nameof(matrix));
        }
        if (size == 0)
            return ([], []);

        using var dense = Mat.CreateDense(size, matrix);
        using var solver = Eps.Create();
        SolveForAll(solver.Handle, dense, size);

        using var vector = Vec.Create(Communicator.Self, size);
        var (values, vectors) = (new double[size], new double[size][]);
        for (int i = 0; i < size; i++)
        {
            double value;
            Check(EPSGetEigenpair(solver.Handle, i, &value, null, vector.Handle, null));
            using var entries = vector.Read();
            (values[i], vectors[i]) = (value, entries.Values.ToArray());
        }
        return (values, vectors);
    }

    private static void SolveForAll(_p_EPS* solver, Mat matrix, int size)
    {
        fixed (byte* prefix = "pod_"u8, type = "lapack"u8)
        {
            Check(EPSSetOptionsPrefix(solver, prefix));
            Check(EPSSetType(solver, type));
        }
        Check(EPSSetOperators(solver, matrix.Handle, null));
        Check(EPSSetProblemType(solver, EPSProblemType.EPS_HEP));
        Check(RomEPSWantLargest(solver, size));
        Check(EPSSetFromOptions(solver));
        Check(EPSSolve(solver));

        PetscInt found;
        Check(EPSGetConverged(solver, &found));
        if (found.Count < size)
            throw new PetscException($"SLEPc found {found.Count} of {size} eigenpairs. Check the -pod_eps_ options.");
    }

    private sealed class Eps(_p_EPS* handle) : PetscObject<_p_EPS>(handle, null)
    {
        public static Eps Create()
        {
            _p_EPS* created;
            Check(EPSCreate(Communicator.Self.Handle, &created));
            return new Eps(created);
        }
    }
}
