using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using RomPetsc.Interop.Loading;

namespace RomPetsc.Interop;

/// <summary>
/// PETSc, SLEPc and MPI as a whole. Nothing native is loaded before <see cref="Start"/>, and only one thread at a time
/// may use this namespace.
/// </summary>
internal static unsafe partial class Petsc
{
    private static Shim? shim;
    private static bool hasStarted;

    public static bool IsRunning { get; private set; }

    public static string Version => Build.Petsc.ToString();

    public static string SlepcVersion => Build.Slepc.ToString();

    public static int IndexBits => Build.IndexBits;

    private static PetscBuild Build => shim?.Build ?? throw NotRunning();

    /// <summary>Starts PETSc with options as on its command line. Later calls only add their options.</summary>
    public static void Start(IReadOnlyList<string> options)
    {
        if (IsRunning)
        {
            AddOptions(options);
            return;
        }
        if (hasStarted)
            throw new InvalidOperationException("MPI can start only once in a process, and PETSc has been started before.");

        Load();
        hasStarted = true;
        Check(RomStart(options.Count + 1, NativeText.Arguments(["rompetsc", .. options])));
        Communicator.Open();
        IsRunning = true;
        RefuseForeignLauncher();
    }

    /// <summary>Collective. Prints what -log_view asks for. Objects disposed afterwards are left alone.</summary>
    public static void Stop()
    {
        if (!IsRunning)
            return;
        IsRunning = false;
        Check(RomCommClose());
        Check(SlepcFinalize());
    }

    /// <summary>Whether PETSc was built with an external package, such as "mumps" or "hypre".</summary>
    public static bool HasPackage(string name)
    {
        RequireRunning();
        using var text = new NativeText(name);
        PetscBool has = default;
        Check(PetscHasExternalPackage(text, &has));
        return has != PetscBool.PETSC_FALSE;
    }

    /// <summary>
    /// Whether PETSc has a PT-Scotch that it can call. Debian's PETSc with 64-bit indices is linked to one with 32-bit integers,
    /// which misreads the graph.
    /// </summary>
    public static bool HasWorkingScotch() => HasPackage("ptscotch")
        && (!NativeLibrary.TryGetExport(shim!.Handle, "SCOTCH_numSizeof", out nint bytes)
            || 8 * ((delegate* unmanaged<int>)bytes)() == IndexBits);

    /// <summary>This process's place in the job, as its launcher tells it. Loads nothing native.</summary>
    public static (int Rank, int Size) LauncherRank() => Launcher.Place(Environment.GetEnvironmentVariable) ?? (0, 1);

    /// <summary>A stage of -log_view, until disposed. Every rank must meet new stages in the same order.</summary>
    public static IDisposable Stage(string name) => LogSection.BeginStage(name);

    /// <summary>An event of -log_view, until disposed. Every rank must meet new events in the same order.</summary>
    public static IDisposable Event(string name) => LogSection.BeginEvent(name);

    public static void RequireRunning()
    {
        if (!IsRunning)
            throw NotRunning();
    }

    private static InvalidOperationException NotRunning() => new("PETSc is not running: call Petsc.Start first.");

    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An engine has none: it lies in the base folder.")]
    private static void Load()
    {
        Launcher.PrepareEnvironment();
        var assembly = typeof(Petsc).Assembly;
        string folder = Path.GetDirectoryName(assembly.Location) is { Length: > 0 } own ? own : AppContext.BaseDirectory;
        shim = Shim.Find(Environment.GetEnvironmentVariable(Shim.Variable), folder);
        NativeLibrary.SetDllImportResolver(assembly, (name, _, _) => name == Library ? shim.Handle : 0);
        PetscInt.IsWide = shim.Build.IndexBits == 64;
    }

    /// <summary>Under another MPI's launcher each process believes itself alone, and all would write the same files.</summary>
    private static void RefuseForeignLauncher()
    {
        int launched = LauncherRank().Size;
        if (launched == 1 || Communicator.World.Size > 1)
            return;
        Stop();
        throw new PetscUnavailableException($"{launched} processes were launched, but MPI sees only one. "
            + "Use the mpiexec of the MPI that PETSc was built with, or give srun the matching --mpi option. "
            + "In a shell that srun started, put 'mpiexec -n 1' before the command.");
    }
}
