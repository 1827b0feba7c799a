using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace RomPetsc.Interop.Loading;

/// <summary>Builds the shim from the sources in this assembly, once for each user and installation of PETSc.</summary>
internal sealed class ShimCache(string root, string cmake = "cmake")
{
    private const string WhatToInstall = "Solving and training need PETSc and SLEPc 3.18 or later, MPI, a C compiler, CMake and "
        + "pkg-config. On Debian or Ubuntu: apt-get install libpetsc-real-dev libslepc-real-dev libopenblas0-pthread "
        + "openmpi-bin gcc make cmake pkg-config. For a PETSc of your own, set PETSC_DIR, PETSC_ARCH and SLEPC_DIR.";

    private static readonly string[] ChoiceOfPetsc = ["PETSC_DIR", "PETSC_ARCH", "SLEPC_DIR", "PKG_CONFIG_PATH"];
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(3);

    private readonly string folder = Path.Combine(root, Key());

    public static ShimCache ForUser()
    {
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        string caches = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(home, ".cache");
        return new ShimCache(Path.Combine(Path.GetFullPath(caches), "rompetsc"));
    }

    public Shim Open()
    {
        if (!OperatingSystem.IsLinux())
            throw new PetscUnavailableException("Solving and training need Linux (on Windows, WSL). Prediction runs anywhere.");
        try
        {
            return OpenAny() ?? BuildAndOpen();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PetscUnavailableException(
                $"{Shim.FileName} could not be built in {folder}: {error.Message} Set XDG_CACHE_HOME to a writable folder.");
        }
    }

    private static IEnumerable<(string Name, byte[] Content)> Sources()
    {
        var assembly = typeof(ShimCache).Assembly;
        foreach (string name in assembly.GetManifestResourceNames().Order(StringComparer.Ordinal))
        {
            using var stream = assembly.GetManifestResourceStream(name)!;
            var content = new byte[stream.Length];
            stream.ReadExactly(content);
            yield return (name, content);
        }
    }

    private static string Key()
    {
        // FNV-1a: a cryptographic hash would load OpenSSL, which a compute node may lack.
        byte[] choice = Encoding.UTF8.GetBytes(string.Join('\n', ChoiceOfPetsc.Select(Environment.GetEnvironmentVariable)));
        ulong hash = Sources().SelectMany(source => source.Content).Concat(choice)
            .Aggregate(0xcbf29ce484222325, (sum, next) => (sum ^ next) * 0x100000001b3);
        return $"{RuntimeInformation.RuntimeIdentifier}-{hash:x16}";
    }

    /// <summary>A shim that does not fit, as after an upgrade, is passed over but kept: other nodes may need it.</summary>
    private Shim? OpenAny()
    {
        foreach (string file in Directory.Exists(folder) ? Directory.GetFiles(folder, "*.so") : [])
        {
            try
            {
                return Shim.Open(file);
            }
            catch (PetscUnavailableException)
            {
                continue;
            }
        }
        return null;
    }

    private Shim BuildAndOpen()
    {
        Directory.CreateDirectory(folder);
        using var turn = WaitForTurn();
        if (OpenAny() is { } builtMeanwhile)
            return builtMeanwhile;

        // A new name, given in one step, is safe even where the file system ignores locks.
        string work = Path.Combine(folder, Guid.NewGuid().ToString("N")), file = work + ".so";
        try
        {
            File.Move(Compile(work), file);
            return Shim.Open(file);
        }
        catch (PetscUnavailableException)
        {
            File.Delete(file);
            throw;
        }
        finally
        {
            if (Directory.Exists(work))
                Directory.Delete(work, recursive: true);
        }
    }

    /// <summary>Lets one rank compile while the others wait for its result.</summary>
    private FileStream? WaitForTurn()
    {
        string file = Path.Combine(folder, "lock");
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < LongestWait; Thread.Sleep(100))
        {
            try
            {
                return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(file))
            {
                continue;
            }
        }
        return null;
    }

    private string Compile(string work)
    {
        foreach (var (name, content) in Sources())
        {
            string file = Path.Combine(work, name);
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            File.WriteAllBytes(file, content);
        }
        string output = Path.Combine(work, "build");
        RunCMake("-S", work, "-B", output);
        RunCMake("--build", output);
        return Path.Combine(output, Shim.FileName);
    }

    private void RunCMake(params string[] arguments)
    {
        // Standard input belongs to the caller, which may be reading samples from it.
        var start = new ProcessStartInfo(cmake, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var process = Process.Start(start)!;
            process.BeginOutputReadLine();
            string errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            if (process.ExitCode != 0)
                throw new PetscUnavailableException($"The link to PETSc could not be built. {WhatToInstall}\n\n{errors.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new PetscUnavailableException($"The link to PETSc could not be built: CMake was not found. {WhatToInstall}");
        }
    }
}
