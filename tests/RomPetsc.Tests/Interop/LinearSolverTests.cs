using RomPetsc.Interop;
using static RomPetsc.Tests.Interop.Algebra;

namespace RomPetsc.Tests.Interop;

[Collection("PETSc")]
[Trait("Category", "Petsc")]
public sealed class LinearSolverTests : IDisposable
{
    private readonly Ksp solver = Ksp.Create(Communicator.Self);

    public void Dispose() => solver.Dispose();

    [Fact]
    public void A_multiplicative_split_solves_a_block_triangular_system_in_one_iteration()
    {
        using Mat a = Matrix(2, [4, 1, 1, 3]), c = Matrix(1, [1, 2]), d = Matrix(1, [5]);
        using IndexSet first = IndexSet.Stride(Communicator.Self, 2, 0), second = IndexSet.Stride(Communicator.Self, 1, 2);
        using Mat whole = Mat.CreateNest(Communicator.Self, [first, second], [a, null, c, d]),
            diagonal = Mat.CreateNest(Communicator.Self, [first, second], [a, null, null, d]);
        solver.Prefix = "split_";
        solver.SetType("fgmres");
        solver.SetRestart(5);
        solver.SetOperators(whole, diagonal);
        solver.Pc.Type = "fieldsplit";
        solver.Pc.AddSplit("u", first);
        solver.Pc.AddSplit("p", second);
        solver.Pc.UseMultiplicativeSplit();
        solver.Pc.UseOperatorOffDiagonal();
        solver.SetUp();
        Assert.Equal(["split_fieldsplit_u_", "split_fieldsplit_p_"], solver.Pc.SplitSolvers().Select(part => part.Prefix));
        foreach (var part in solver.Pc.SplitSolvers())
        {
            part.Pc.Type = "lu";
            part.Pc.SetFactorPackage("petsc");
            part.Pc.SetOrdering("nd");
        }

        AssertSolves(whole, [1, 2, 3]);
        Assert.Equal(1, solver.Iterations);
    }

    [Fact]
    public void Two_grids_precondition_conjugate_gradients()
    {
        using Mat matrix = Matrix(3, [2, -1, 0, -1, 2, -1, 0, -1, 2]), interpolation = Matrix(3, [0.5, 1, 0.5]);
        matrix.MarkSymmetricPositiveDefinite();
        solver.SetType("cg");
        solver.UseUnpreconditionedNorm();
        solver.SetOperators(matrix, matrix);
        solver.Pc.Type = "mg";
        solver.Pc.SetLevels(2);
        solver.Pc.SetInterpolation(1, interpolation);
        solver.Pc.UseGalerkinLevels();
        solver.Pc.CoarseSolver.Pc.Type = "lu";
        var smoother = solver.Pc.Smoother(1);
        smoother.SetType("richardson");
        smoother.SkipNorms();
        smoother.SetTolerances(0, 3);

        AssertSolves(matrix, [1, -2, 3]);
        Assert.Equal(3, smoother.Iterations);
        Assert.Throws<InvalidOperationException>(() => solver.Pc.Smoother(2));
    }

    [Fact]
    public void A_level_of_another_kind_of_preconditioner_is_refused()
    {
        solver.Pc.Type = "jacobi";
        Assert.Throws<InvalidOperationException>(() => solver.Pc.CoarseSolver);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Algebraic_multigrid_takes_a_near_null_space(bool fromCoordinates)
    {
        using var matrix = Matrix(4, [4, 0, -1, 0, 0, 4, 0, -1, -1, 0, 4, 0, 0, -1, 0, 4], 2, 2);
        using Vec coordinates = Vec.Create(Communicator.Self, 4, blockSize: 2), constant = Vector(0.5, 0.5, 0.5, 0.5);
        using (var entries = coordinates.Write())
            entries.Values[2] = 1;
        if (fromCoordinates)
            matrix.SetRigidBodyModes(coordinates);
        else
            matrix.SetNearNullSpace([constant]);
        solver.SetOperators(matrix, matrix);
        solver.Pc.Type = "gamg";
        solver.SetFromOptions();
        AssertSolves(matrix, [1, 2, 3, 4]);
    }

    private void AssertSolves(Mat matrix, double[] solution)
    {
        using Vec b = Vector(Product(matrix, solution.Length, solution)), x = b.Duplicate();
        solver.SetTolerances(1e-13, 20);
        solver.Solve(b, x);
        Assert.True(solver.Converged, solver.Reason);
        AssertClose(solution, Values(x));
    }
}
