using RomPetsc.Tests.Support;
using Xunit.Abstractions;

namespace RomPetsc.Tests.Verification;

/// <summary>Compares the results of 'solve' with known ones, and prints each figure for docs/method/verification.md.</summary>
[Trait("Category", "Petsc")]
public abstract class VerificationTest(ITestOutputHelper output) : IDisposable
{
    /// <summary>For solutions that the mesh and the steps only approximate.</summary>
    protected const double Percent = 0.01;

    /// <summary>For solutions that the elements hold exactly: what Newton's method and weak nonlinear terms may leave.</summary>
    protected const double Exact = 1e-4;

    private int files;

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string Mesh(string geometry, string options = "-2") => Gmsh.Mesh(Scratch, geometry, options, $"mesh{files++}");

    protected void Print(string what, string figure) => output.WriteLine($"measured: {what}: {figure}");

    protected void Within(double limit, string what, double error)
    {
        Print(what, $"{error:0.0e0}");
        Assert.True(error <= limit, $"{what}: the error is {error:G3}, above {limit}.");
    }

    protected void Within(double limit, string what, double computed, double exact) =>
        Within(limit, what, Error([(computed, exact)]));

    /// <summary>The largest difference, relative to the largest exact value. Any NaN makes it NaN.</summary>
    protected static double Error(IEnumerable<(double Computed, double Exact)> pairs) =>
        pairs.Select(pair => Math.Abs(pair.Computed - pair.Exact)).Aggregate(Math.Max) / pairs.Max(pair => Math.Abs(pair.Exact));

    /// <summary>The root of a function that rises through zero between the bounds.</summary>
    protected static double Bisect(Func<double, double> function, double low, double high)
    {
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = function(middle) < 0 ? (middle, high) : (low, middle);
        }
        return low;
    }

    /// <summary>The temperature, here and in the exact solution, counts from <see cref="Problem.Kelvin"/>.</summary>
    private protected static double Change(Sample sample, string output) =>
        sample[output] - (output == "T" ? Problem.Kelvin : 0);

    private protected void Within(double limit, string what, Sample[] samples, string output, Func<Sample, double> exact) =>
        Within(limit, $"{what}, {output}", Error(samples.Select(sample => (Change(sample, output), exact(sample)))));

    /// <summary>Judges each value on its own size.</summary>
    private protected void Each(double limit, string what, Sample[] samples, string output, params double[] expected)
    {
        Assert.Equal(expected.Length, samples.Length);
        Within(limit, $"{what}, {output}",
            samples.Zip(expected, (sample, value) => Math.Abs(sample[output] / value - 1)).Aggregate(Math.Max));
    }

    /// <summary>Compares each output's change since t = 0 at all probes and times, and judges the worst.</summary>
    private protected void Agree(double limit, string what, Solution computed, Solution reference, params string[] outputs)
    {
        Assert.Equal(reference.Times, computed.Times);
        Within(limit, what, outputs.Select(output => Error(Changes(computed, output).Zip(Changes(reference, output))))
            .Aggregate(Math.Max));

        static IEnumerable<double> Changes(Solution solution, string output)
        {
            int probes = solution.Last.Length;
            return solution.All.Select((sample, index) => sample[output] - solution.All[index % probes][output]);
        }
    }

    private protected Solution Solve(Problem problem, params string[] options)
    {
        string folder = Scratch[$"results{files++}"];
        new Tool { Ranks = problem.Ranks }.Run(
        [
            "solve", Scratch.Write("case.toml", problem.Text), "--out", folder, "--threads", "1",
            .. options.Contains("--fields") ? options : ["--fields", "0", .. options],
        ]).Expect(0);
        return new Solution(folder, problem.Probes);
    }
}
