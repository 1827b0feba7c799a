using System.Globalization;
using RomPetsc.Interop;
using RomPetsc.Numerics.Sparse;

namespace RomPetsc.FullOrder;

/// <summary>Our own <see cref="SparseFactors"/>, as a preconditioner for PETSc. Each rank solves with its own block.</summary>
/// <param name="isSymmetric">Whether the matrices will be.</param>
/// <param name="mayRound">Whether large factors may be kept as singles.</param>
/// <param name="groupNodes">If positive, only the <see cref="StrongBlocks"/> of up to this many nodes are factorised.</param>
internal sealed class SupernodalSolver(bool isSymmetric, bool mayRound, int groupNodes) : IPreconditioner
{
    public const string Type = "supernodal";

    private const string Symmetric = "pc_supernodal_symmetric", Singles = "pc_supernodal_singles", Group = "pc_supernodal_group";

    private int[] starts = [], columns = [];
    private SparseFactors? factors;

    /// <summary>Lets options name this type.</summary>
    public static void Register() => Pc.Register(Type, FromOptions);

    /// <summary>Makes this the default for the solver with a prefix.</summary>
    public static void SetDefaultOptions(string prefix, bool isSymmetric, bool mayRound, int groupNodes = 0)
    {
        Register();
        Petsc.SetDefaultOption($"-{prefix}pc_type", Type);
        if (Petsc.GetOption($"-{prefix}pc_type") != Type)
            return;
        Petsc.SetDefaultOption($"-{prefix}{Symmetric}", isSymmetric ? "true" : "false");
        Petsc.SetDefaultOption($"-{prefix}{Singles}", mayRound ? "true" : "false");
        Petsc.SetDefaultOption($"-{prefix}{Group}", groupNodes.ToString(CultureInfo.InvariantCulture));
    }

    public unsafe void SetUp(Mat matrix)
    {
        using IDisposable timed = Petsc.Event("RomFactorise");
        if (groupNodes == 0 && (factors is null || !matrix.HasOwnPattern(starts, columns)))
        {
            (starts, columns) = matrix.OwnPattern();
            Replace(starts, columns);
        }
        var (rowStarts, allColumns) = groupNodes == 0 ? (starts, columns) : matrix.OwnPattern();
        using Mat.Access own = matrix.ReadOwn();
        var values = new ReadOnlySpan<double>(own.Values, allColumns.Length);
        if (groupNodes > 0)
        {
            var blocks = StrongBlocks.Of(rowStarts, allColumns, values, matrix.BlockHeight, groupNodes);
            Replace(blocks.Starts, blocks.Columns);
            values = blocks.Values;
        }
        factors!.Factorise(values);
    }

    public void Apply(ReadOnlySpan<double> right, Span<double> solution)
    {
        using IDisposable timed = Petsc.Event("RomFactorSolve");
        factors!.Solve(right, solution);
    }

    public void Dispose() => factors?.Dispose();

    private static SupernodalSolver FromOptions(string prefix) => new(
        IsOn($"-{prefix}{Symmetric}"), IsOn($"-{prefix}{Singles}"),
        int.TryParse(Petsc.GetOption($"-{prefix}{Group}") ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out int nodes)
            ? nodes
            : throw new InputException($"-{prefix}{Group} must be a number of nodes, or 0 for the whole matrix."));

    /// <summary>As PETSc reads a flag, which is on if it has no value.</summary>
    private static bool IsOn(string option) =>
        Petsc.GetOption(option) is { } value && value.ToUpperInvariant() is not ("FALSE" or "NO" or "OFF" or "0");

    private void Replace(int[] rowStarts, int[] allColumns)
    {
        factors?.Dispose();
        factors = new SparseFactors(rowStarts, allColumns, isSymmetric, mayRound);
    }
}
