using RomPetsc.Interop;

namespace RomPetsc.Tests.Interop;

/// <summary>
/// Tests that call PETSc in this process carry [Collection("PETSc")], because it starts once and serves one thread at a time,
/// and [Trait("Category", "Petsc")], as does every test that needs PETSc: scripts/test.sh runs those with --int64,
/// and leaves them out with --quick.
/// </summary>
[CollectionDefinition("PETSc", DisableParallelization = true)]
public sealed class PetscFixture : ICollectionFixture<PetscFixture.Session>
{
    public sealed class Session : IDisposable
    {
        public Session() => Petsc.Start(["-given_at_start", "two words"]);

        public void Dispose() => Petsc.Stop();
    }
}
