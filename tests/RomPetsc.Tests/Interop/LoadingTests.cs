using RomPetsc.Interop.Loading;
using RomPetsc.Interop.Native;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Interop;

[Collection("PETSc")]
[Trait("Category", "Petsc")]
public sealed class LoadingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_chosen_place_is_the_only_one_searched()
    {
        string message = Refusal(() => Shim.Find(scratch.Folder, AppContext.BaseDirectory));
        Assert.Contains(scratch[Shim.FileName], message);
        Assert.Contains("Unset ROMPETSC_NATIVE", message);
    }

    [Fact]
    public void A_shim_whose_PETSc_has_gone_names_the_library()
    {
        string petsc = Compile("libgone.so", "int Gone(void) { return 0; }");
        string shim = Compile(Shim.FileName, "int Gone(void); int RomGetAbi(void) { return Gone(); }", petsc);
        File.Delete(petsc);
        string message = Refusal(() => Shim.Find(null, scratch.Folder));
        Assert.Contains($"{shim} could not be loaded: {petsc}", message);
        Assert.Contains("scripts/build.sh", message);
    }

    [Theory]
    [InlineData(1, "3, 18, 5, 3, 18, 2, 32, 64, 0", "another version of RomPetsc")]
    [InlineData(0, "3, 18, 5, 3, 18, 2, 64, 64, 0", "but found PETSc 3.18.5 and SLEPc 3.18.2 with 64-bit indices")]
    [InlineData(0, "3, 19, 0, 3, 19, 0, 32, 64, 0", "but found PETSc 3.19.0")]
    [InlineData(0, "3, 18, 5, 3, 18, 2, 32, 64, 1", "64-bit complex numbers")]
    [InlineData(0, "3, 18, 6, 3, 18, 3, 32, 64, 0", "is missing from")]
    public void A_mismatch_is_named(int abiShift, string loadedTraits, string expected)
    {
        string shim = Compile(Shim.FileName, $$"""
            static const int traits[2][9] = { { 3, 18, 5, 3, 18, 2, 32, 64, 0 }, { {{loadedTraits}} } };
            int RomGetAbi(void) { return {{(int)RomAbi.ROM_ABI + abiShift}}; }
            int RomGetTrait(int side, int trait) { return traits[side][trait]; }
            """);
        Assert.Contains(expected, Refusal(() => Shim.Open(shim)));
    }

    [Fact]
    public void Without_CMake_the_message_says_what_to_install() =>
        Assert.Contains("apt-get install libpetsc-real-dev", Refusal(new ShimCache(scratch.Folder, scratch["no-cmake"]).Open));

    [Fact]
    public void A_cache_that_cannot_be_written_says_how_to_move_it() =>
        Assert.Contains("XDG_CACHE_HOME", Refusal(new ShimCache(scratch.Write("a-file", "")).Open));

    [Fact]
    public async Task Ranks_that_start_together_build_the_embedded_shim_once()
    {
        var shims = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(new ShimCache(scratch.Folder).Open)));
        Assert.Single(Directory.GetFiles(scratch.Folder, "*.so", SearchOption.AllDirectories));
        Assert.All(shims, shim => Assert.Equal(shim, new ShimCache(scratch.Folder, scratch["no-cmake"]).Open()));
    }

    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2", 1, 4)]
    [InlineData("PMI_RANK=2 PMI_SIZE=3", 2, 3)]
    [InlineData("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 PMIX_RANK=5", 5, 8)]
    [InlineData("PMIX_RANK=2", 2, 3)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=64", 0, 1)]
    [InlineData("PMI_RANK=-1 PMI_SIZE=many", 0, 1)]
    public void Each_launcher_is_understood(string environment, int rank, int size)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal((rank, size), Launcher.Place(variables.GetValueOrDefault) ?? (0, 1));
    }

    private static string Refusal(Func<Shim> open) => Assert.Throws<PetscUnavailableException>(open).Message;

    private string Compile(string name, string source, params string[] libraries)
    {
        string file = scratch.Write("stub.c", source);
        new Tool { Program = "cc" }.Run(["-shared", "-fPIC", "-o", scratch[name], file, .. libraries]).Expect(0);
        return scratch[name];
    }
}
