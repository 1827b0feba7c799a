using static RomPetsc.Interop.Native.RomTrait;

namespace RomPetsc.Interop.Loading;

/// <summary>What must agree between the PETSc that the shim was compiled for and the one that is loaded.</summary>
internal sealed record PetscBuild(Version Petsc, Version Slepc, int IndexBits, int RealBits, bool IsComplex)
{
    public static PetscBuild Read(Func<RomTrait, int> trait) => new(
        new Version(trait(ROM_PETSC_MAJOR), trait(ROM_PETSC_MINOR), trait(ROM_PETSC_PATCH)),
        new Version(trait(ROM_SLEPC_MAJOR), trait(ROM_SLEPC_MINOR), trait(ROM_SLEPC_PATCH)),
        trait(ROM_INDEX_BITS), trait(ROM_REAL_BITS), trait(ROM_IS_COMPLEX) != 0);

    /// <summary>Patch releases keep PETSc's binary interface; minor releases do not.</summary>
    public bool Fits(PetscBuild other) => WithoutPatches() == other.WithoutPatches();

    public override string ToString() => $"PETSc {Petsc} and SLEPc {Slepc} "
        + $"with {IndexBits}-bit indices and {RealBits}-bit {(IsComplex ? "complex" : "real")} numbers";

    private PetscBuild WithoutPatches() =>
        this with { Petsc = new(Petsc.Major, Petsc.Minor), Slepc = new(Slepc.Major, Slepc.Minor) };
}
