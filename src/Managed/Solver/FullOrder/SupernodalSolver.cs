using RomPetsc.Interop;
using RomPetsc.Numerics.Sparse;

namespace RomPetsc.FullOrder;

/// <summary>Our own <see cref="SparseFactors"/>, as a type of preconditioner for PETSc. The matrix must lie on one rank.</summary>
internal sealed class SupernodalSolver(bool isSymmetric, bool mayRound) : IPreconditioner
{
    public const string Type = "supernodal";

    private const string Symmetric = "pc_supernodal_symmetric", Singles = "pc_supernodal_singles";

    private int[] starts = [], columns = [];
    private SparseFactors? factors;

    /// <summary>Makes this the default for the solver with a prefix. Only a preconditioner may round its factors.</summary>
    public static void SetDefaultOptions(string prefix, bool isSymmetric, bool mayRound)
    {
        Pc.Register(Type, own => new SupernodalSolver(IsOn($"-{own}{Symmetric}"), IsOn($"-{own}{Singles}")));
        Petsc.SetDefaultOption($"-{prefix}pc_type", Type);
        Petsc.SetDefaultOption($"-{prefix}{Symmetric}", isSymmetric ? "true" : "false");
        Petsc.SetDefaultOption($"-{prefix}{Singles}", mayRound ? "true" : "false");
    }

    public unsafe void SetUp(Mat matrix)
    {
        using IDisposable timed = Petsc.Event("RomFactorise");
        if (factors is null || !matrix.HasOwnPattern(starts, columns))
        {
            factors?.Dispose();
            (starts, columns) = matrix.OwnPattern();
            factors = new SparseFactors(starts, columns, isSymmetric, mayRound);
        }
        using Mat.Access own = matrix.ReadOwn();
        factors.Factorise(new ReadOnlySpan<double>(own.Values, columns.Length));
    }

    public void Apply(ReadOnlySpan<double> right, Span<double> solution)
    {
        using IDisposable timed = Petsc.Event("RomFactorSolve");
        factors!.Solve(right, solution);
    }

    public void Dispose() => factors?.Dispose();

    /// <summary>As PETSc reads a flag, which is on if it has no value.</summary>
    private static bool IsOn(string option) =>
        Petsc.GetOption(option) is { } value && value.ToUpperInvariant() is not ("FALSE" or "NO" or "OFF" or "0");
}
