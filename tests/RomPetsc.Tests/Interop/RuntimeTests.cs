using RomPetsc.Interop;

namespace RomPetsc.Tests.Interop;

[Collection("PETSc")]
[Trait("Category", "Petsc")]
public class RuntimeTests
{
    [Fact]
    public void An_error_carries_the_message_of_PETSc()
    {
        using var solver = Ksp.Create(Communicator.Self);
        var error = Assert.Throws<PetscException>(() => solver.SetType("no-such-method"));
        Assert.Contains("Unable to find requested KSP type no-such-method", error.Message);
    }

    [Fact]
    public void Defaults_give_way_to_the_user_and_to_later_defaults()
    {
        Petsc.SetDefaultOption("-given_later", "default");
        Petsc.Start(["-given_later", "user", "-bare_flag"]);
        foreach (string name in new[] { "-given_at_start", "-given_later", "-not_given" })
        {
            Petsc.SetDefaultOption(name, "first");
            Petsc.SetDefaultOption(name, "second");
        }
        Assert.Equal("second", Petsc.GetOption("-not_given"));

        Petsc.ClearDefaultOptions();
        Assert.Null(Petsc.GetOption("-not_given"));
        Assert.Equal("two words", Petsc.GetOption("-given_at_start"));
        Assert.Equal("user", Petsc.GetOption("-given_later"));
        Assert.Equal("", Petsc.GetOption("-bare_flag"));
    }

    [Fact]
    public void The_installation_describes_itself()
    {
        Assert.True(Version.Parse(Petsc.Version) >= new Version(3, 18));
        Assert.True(Petsc.HasPackage("mpi"));
        Assert.False(Petsc.HasPackage("no-such-package"));
        // scripts/test.sh --int64 sets this, so that it cannot pass on the wrong PETSc.
        Assert.Matches(Environment.GetEnvironmentVariable("ROMPETSC_TEST_INDEX_BITS") ?? "32|64", $"{Petsc.IndexBits}");
    }

    [Fact]
    public void An_index_past_32_bits_is_refused_unless_PETSc_can_hold_it()
    {
        var error = Record.Exception(() => IndexSet.Stride(Communicator.Self, 1, 1L << 32).Dispose());
        if (Petsc.IndexBits == 64)
            Assert.Null(error);
        else
            Assert.Contains("--with-64-bit-indices", Assert.IsType<PetscException>(error).Message);
    }

    [Fact]
    public void A_stage_or_event_is_registered_once()
    {
        Assert.Same(Visit(Petsc.Stage), Visit(Petsc.Stage));
        Assert.Same(Visit(Petsc.Event), Visit(Petsc.Event));

        static IDisposable Visit(Func<string, IDisposable> begin)
        {
            using var section = begin("Test section");
            return section;
        }
    }

    [Fact]
    public void A_borrowed_object_dies_with_its_lender()
    {
        var solver = Ksp.Create(Communicator.Self);
        var preconditioner = solver.Pc;
        preconditioner.Type = "jacobi";
        preconditioner.Dispose();
        Assert.Equal("jacobi", preconditioner.Type);

        solver.Dispose();
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => preconditioner.Type);
    }

    [Fact]
    public void A_null_reference_is_still_an_exception() =>
        Assert.Throws<NullReferenceException>(() => Petsc.GetOption("-never_set").Length);

    [Fact]
    public void Child_processes_do_not_inherit_the_settings_of_a_lone_rank() =>
        Assert.DoesNotContain("OMPI_MCA_ess", new System.Diagnostics.ProcessStartInfo().Environment.Keys);
}
