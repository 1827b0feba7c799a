using System.Diagnostics;
using System.Globalization;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Fuzz;

/// <summary>
/// Feeds a reader with seeded mutations of sound inputs. scripts/benchmark.sh sets ROMPETSC_FUZZ_INPUTS, the number for each
/// reader, and ROMPETSC_FUZZ_FOLDER, which gets a row of figures and the inputs that fail. Only then is time judged.
/// </summary>
internal sealed class FuzzRun(string reader, byte[][] sound, string[] words, Action<byte[]> read)
{
    private const int MostFailures = 10;
    private const double MostSeconds = 2, MostBytes = 1e9;

    private static readonly string Folder = Environment.GetEnvironmentVariable("ROMPETSC_FUZZ_FOLDER");

    private static readonly int Inputs =
        int.Parse(Environment.GetEnvironmentVariable("ROMPETSC_FUZZ_INPUTS") ?? "300", CultureInfo.InvariantCulture);

    public void Run()
    {
        Assert.All(sound, read);
        List<string> failures = [];
        var (refused, slowest, largest) = (0, 0.0, 0L);
        for (int seed = 0; seed < Inputs && failures.Count < MostFailures; seed++)
        {
            byte[] input = new Mutator(new Random(seed), words).Mutate(sound[seed % sound.Length]);
            Task<(Exception, double, long)> attempt = Tool.InThread(() => Measure(input));
            Assert.True(attempt.Wait(TimeSpan.FromMinutes(5)), $"Input {seed} hangs the reader.");
            var (error, seconds, bytes) = attempt.Result;
            refused += error is null ? 0 : 1;
            (slowest, largest) = (Math.Max(slowest, seconds), Math.Max(largest, bytes));
            if (FaultOf(error, seconds, bytes) is not { } fault)
                continue;
            failures.Add($"Input {seed}, of {input.Length} bytes: {fault}");
            if (Folder is not null)
                File.WriteAllBytes(Path.Combine(Folder, $"{reader}-{seed}.input"), input);
        }
        Assert.True(failures.Count == 0, string.Join('\n', failures));

        // Mutations that were all refused, or all harmless, would test little.
        Assert.InRange(refused, Inputs / 50, Inputs - Inputs / 50);
        if (Folder is not null)
        {
            File.WriteAllText(
                Path.Combine(Folder, reader + ".md"),
                $"| {reader} | {Inputs:N0} | {refused:N0} | {slowest:0.00} s | {largest / 1e6:0} MB |\n");
        }
    }

    private static string FaultOf(Exception error, double seconds, long bytes) => error switch
    {
        not (null or InputException) => error.ToString(),
        InputException refusal when !refusal.Diagnostics.All(each => each.Origin.File is not null && each.Cause.Length > 0) =>
            $"The error names no file or no cause: {refusal.Message}",
        InputException refusal when refusal.Diagnostics.Any(each => each.ToString().Length > 1000) =>
            $"The error runs to {refusal.Message.Length} characters: {refusal.Message[..300]}",
        _ when bytes > MostBytes => $"It allocates {bytes / 1e6:0} MB.",
        _ when seconds > MostSeconds && Folder is not null => $"It takes {seconds:0.0} s.",
        _ => null,
    };

    /// <summary>All that is allocated, freed or not, bounds the memory that is held.</summary>
    private (Exception Error, double Seconds, long Bytes) Measure(byte[] input)
    {
        var (start, before) = (Stopwatch.GetTimestamp(), GC.GetAllocatedBytesForCurrentThread());
        Exception error = Record.Exception(() => read(input));
        return (error, Stopwatch.GetElapsedTime(start).TotalSeconds, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
