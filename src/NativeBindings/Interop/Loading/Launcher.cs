using System.Globalization;
using System.Runtime.InteropServices;

namespace RomPetsc.Interop.Loading;

/// <summary>The environment that mpiexec or srun leaves for a process, and that MPI and BLAS read as they load.</summary>
internal static unsafe class Launcher
{
    // A Slurm batch script has SLURM_PROCID and SLURM_NTASKS too; only a step that srun started has the step's count.
    private static readonly (string Rank, string Size)[] Variables =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>Null without a launcher. PMIx alone tells no size, so the size is then only the least it can be.</summary>
    public static (int Rank, int Size)? Place(Func<string, string?> variable)
    {
        foreach (var names in Variables)
        {
            if (Number(names.Rank) is { } rank && Number(names.Size) is { } size && rank < size)
                return (rank, size);
        }
        return (Number("PMIX_RANK") ?? Number("PMI_ID")) is { } only ? (only, only + 1) : null;

        int? Number(string name) =>
            int.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out int n) ? n : null;
    }

    /// <summary>Sets, for native code only, the defaults that the user has not set.</summary>
    public static void PrepareEnvironment()
    {
        // The first write makes .NET keep its own copy of the environment. Child processes then inherit neither these
        // defaults nor what MPI adds as it starts, which would break an mpiexec started from here.
        Environment.SetEnvironmentVariable(Shim.Variable, Environment.GetEnvironmentVariable(Shim.Variable));
        if (!OperatingSystem.IsLinux())
            return;

        // The cores belong to the ranks; threads within each would fight over them.
        SetDefault("OPENBLAS_NUM_THREADS", "1");
        SetDefault("OMP_NUM_THREADS", "1");
        // PT-Scotch's orderings repeat only on one thread.
        SetDefault("SCOTCH_PTHREAD_NUMBER", "1");
        // UCX, which Open MPI 5 may load, would take over the signals that .NET turns into exceptions.
        SetDefault("UCX_ERROR_SIGNALS", "");
        if (Place(Environment.GetEnvironmentVariable) is not null)
            return;

        // A lone process needs no daemon, no session folder and no search for networks or graphics cards.
        SetDefault("OMPI_MCA_ess_singleton_isolated", "1");
        SetDefault("OMPI_MCA_orte_create_session_dirs", "0");
        SetDefault("OMPI_MCA_pml", "ob1");
        SetDefault("OMPI_MCA_btl", "self");
        SetDefault("HWLOC_COMPONENTS", "-gl,-opencl");
    }

    private static void SetDefault(string name, string value)
    {
        using NativeText nativeName = new(name), nativeValue = new(Environment.GetEnvironmentVariable(name) ?? value);
        if (setenv(nativeName, nativeValue, overwrite: 0) != 0)
            throw new PetscUnavailableException($"The environment variable {name} could not be set.");
    }

    [DllImport("libc", ExactSpelling = true)]
    private static extern int setenv(byte* name, byte* value, int overwrite);
}
