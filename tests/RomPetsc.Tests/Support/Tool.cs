using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace RomPetsc.Tests.Support;

/// <summary>How a process ended, and what it wrote to standard output and standard error.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output);

    /// <summary>Fails the test, showing all that the process wrote, unless it ended with this status.</summary>
    public Outcome Expect(int status)
    {
        Assert.True(Status == status, $"Exit status {Status}, not {status}.\n{Output}\n{Error}");
        return this;
    }
}

/// <summary>Runs the built program as a user would: <c>new Tool { Ranks = 2 }.Run("solve", ...).Expect(0)</c>.</summary>
internal sealed record Tool
{
    /// <summary>scripts/test.sh names the one in dist, which has the native engines.</summary>
    public static string Rompetsc { get; } =
        System.Environment.GetEnvironmentVariable("ROMPETSC_TEST_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "rompetsc");

    public string Program { get; init; } = Rompetsc;

    /// <summary>Zero runs it alone; any other number runs it under mpiexec.</summary>
    public int Ranks { get; init; }

    public string Folder { get; init; }

    /// <summary>Added to the environment; a null value removes a variable.</summary>
    public Dictionary<string, string> Environment { get; init; } = [];

    public string Input { get; init; } = "";

    /// <summary>Guards against a hang; it is no measure of speed.</summary>
    public TimeSpan Limit { get; init; } = TimeSpan.FromMinutes(5);

    public static bool IsInstalled(string program) =>
        System.Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    public Outcome Run(params string[] arguments)
    {
        using Process process = Start(arguments);
        Task<string> output = InThread(process.StandardOutput.ReadToEnd), error = InThread(process.StandardError.ReadToEnd);
        Task feeding = InThread(() => Feed(process.StandardInput));
        if (!process.WaitForExit(Limit) || !Task.WaitAll([output, error, feeding], Limit))
        {
            process.Kill(entireProcessTree: true);
            string log = error.Wait(TimeSpan.FromSeconds(10)) ? error.Result : "";
            Assert.Fail($"{Program} {string.Join(' ', arguments)} did not end within {Limit}.\n{log}");
        }
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>For a test that interrupts the run. The caller reads its streams and ends it.</summary>
    public Process Start(params string[] arguments)
    {
        string[] words = Ranks > 0 ? ["mpiexec", "-n", $"{Ranks}", Program, .. arguments] : [Program, .. arguments];
        var start = new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            Environment =
            {
                ["OMPI_ALLOW_RUN_AS_ROOT"] = "1",
                ["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1",
                ["OMPI_MCA_rmaps_base_oversubscribe"] = "1",
                ["PRTE_MCA_rmaps_default_mapping_policy"] = ":oversubscribe",

                // Tests run side by side: bound ranks would all land on the first cores, and spin there.
                ["OMPI_MCA_hwloc_base_binding_policy"] = "none",
                ["OMPI_MCA_mpi_yield_when_idle"] = "1",
                ["OPENBLAS_NUM_THREADS"] = "1",
            },
        };
        foreach ((string name, string value) in Environment)
            start.Environment[name] = value;
        return Process.Start(start);
    }

    /// <summary>The thread pool may be full of tests that are waiting.</summary>
    public static Task<T> InThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>False if the process ended without reading it all.</summary>
    private bool Feed(StreamWriter input)
    {
        try
        {
            using (input)
                input.Write(Input);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
