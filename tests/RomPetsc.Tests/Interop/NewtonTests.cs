using RomPetsc.Interop;
using static RomPetsc.Tests.Interop.Algebra;

namespace RomPetsc.Tests.Interop;

/// <summary>Solves x² + y² = 25 and x y = 12 from near (4, 3).</summary>
[Collection("PETSc")]
[Trait("Category", "Petsc")]
public sealed class NewtonTests : IDisposable
{
    private readonly Snes newton = Snes.Create(Communicator.Self);
    private readonly Vec x = Vector(5, 2), residual = Vector(0, 0);
    private readonly Mat jacobian = Matrix(2, [1, 1, 1, 1]);

    public NewtonTests()
    {
        newton.SetType("newtonls");
        newton.SetLineSearch("bt");
        newton.SetResidual(residual, Evaluate);
        newton.SetJacobian(jacobian, jacobian, Assemble);
        newton.SetConvergenceTest((_, norm) => norm < 1e-12 ? Verdict.Converged : Verdict.Continue);
        newton.Ksp.Pc.Type = "lu";
        newton.Ksp.SetTolerances(1e-12, 10);
        newton.SetFromOptions();
    }

    public void Dispose()
    {
        foreach (var owned in new IDisposable[] { newton, x, residual, jacobian })
            owned.Dispose();
    }

    [Fact]
    public void Newton_finds_the_root()
    {
        newton.Solve(x);
        Assert.True(newton.Converged, newton.Reason);
        AssertClose([4, 3], Values(newton.Solution));
        Assert.InRange(newton.Iterations, 3, 7);
        Assert.Equal(newton.Iterations, newton.LinearIterations);
        Assert.InRange(newton.Update.Norm(), 0, 1e-5);
    }

    [Fact]
    public void A_kept_factorisation_stays_kept()
    {
        newton.Ksp.ReusePreconditioner(true);
        newton.Solve(x);
        Assert.True(newton.Converged, newton.Reason);
        Assert.True(newton.LinearIterations > newton.Iterations, "An old factorisation cannot be exact.");
    }

    [Fact]
    public void The_limit_on_iterations_outranks_the_test()
    {
        var seen = new List<int>();
        newton.SetConvergenceTest((iteration, _) =>
        {
            seen.Add(iteration);
            return Verdict.Continue;
        });
        newton.SetMaxIterations(2);
        newton.Solve(x);
        Assert.Equal("DIVERGED_MAX_IT", newton.Reason);
        Assert.Equal([0, 1, 2], seen);
    }

    [Fact]
    public void The_test_can_give_up()
    {
        newton.SetConvergenceTest((iteration, _) => iteration == 1 ? Verdict.Diverged : Verdict.Continue);
        newton.Solve(x);
        Assert.Equal((false, 1), (newton.Converged, newton.Iterations));
    }

    [Fact]
    public void A_domain_error_ends_one_solve_but_not_the_next()
    {
        newton.SetResidual(residual, (_, _) => false);
        newton.Solve(x);
        Assert.Equal("DIVERGED_FUNCTION_DOMAIN", newton.Reason);

        newton.SetResidual(residual, Evaluate);
        newton.Solve(x);
        Assert.True(newton.Converged, newton.Reason);
    }

    [Theory]
    [InlineData("residual")]
    [InlineData("jacobian")]
    [InlineData("test")]
    public void An_exception_in_a_callback_comes_out_of_the_solve(string callback)
    {
        var thrown = new FormatException(callback);
        if (callback == "residual")
            newton.SetResidual(residual, (_, _) => throw thrown);
        else if (callback == "jacobian")
            newton.SetJacobian(jacobian, jacobian, _ => throw thrown);
        else
            newton.SetConvergenceTest((_, _) => throw thrown);

        Assert.Same(thrown, Assert.Throws<FormatException>(() => newton.Solve(x)));
        Assert.Contains("no-such-type", Assert.Throws<PetscException>(() => newton.SetType("no-such-type")).Message);
    }

    private static bool Evaluate(Vec at, Vec f)
    {
        double[] v = Values(at);
        using var entries = f.Write();
        entries.Values[0] = (v[0] * v[0]) + (v[1] * v[1]) - 25;
        entries.Values[1] = (v[0] * v[1]) - 12;
        return true;
    }

    private void Assemble(Vec at)
    {
        double[] v = Values(at);
        jacobian.Insert([0, 1], [0, 1], [2 * v[0], 2 * v[1], v[1], v[0]]);
        jacobian.Assemble();
    }
}
