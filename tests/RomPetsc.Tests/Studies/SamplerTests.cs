using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Posterior;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Tests.Studies;

/// <summary>The sampler, its likelihood and its convergence figures, each against an independent value.</summary>
public sealed class SamplerTests
{
    private static readonly Parameter Uniform = new("a", 2, 1, 4, false, new(DistributionKind.Uniform), default);

    private int predictions;

    [Theory]
    [InlineData("Uniform", true)]
    [InlineData("LogUniform", false)]
    [InlineData("Normal", true)]
    [InlineData("LogNormal", false)]
    public void Without_data_the_draws_follow_the_prior(string kind, bool logScale)
    {
        Parameter parameter =
            Uniform with { LogScale = logScale, Distribution = new(Enum.Parse<DistributionKind>(kind), 1.1, 0.7) };

        double[] draws = [.. Sample([parameter], _ => 0, 4000).Thin(4000).Select(draw => draw[0])];

        Assert.All([0.1, 0.5, 0.9], share =>
            Assert.Equal(share, draws.Average(draw => draw < ParameterDraws.Quantile(parameter, share) ? 1.0 : 0), 0.025));
    }

    [Theory]
    [InlineData("ridge")]
    [InlineData("modes")]
    [InlineData("bound")]
    public void The_posterior_agrees_with_one_summed_on_a_grid(string shape)
    {
        static double Bell(double miss, double sigma) => Math.Exp(-miss * miss / (2 * sigma * sigma));
        double Likelihood(double a, double b) => shape switch
        {
            "ridge" => Bell(a * b - 5, 0.05),
            "modes" => Bell(double.Hypot(a - 1.5, b - 2), 0.04) + 2 * Bell(double.Hypot(a - 3.5, b - 3), 0.04),
            _ => b > 2.5 ? 0 : Bell(a - 4.2, 0.1) * Bell(a + b - 6.3, 0.2),
        };
        Parameter normal = Uniform with { Distribution = new(DistributionKind.Normal, 2, 0.8) };
        double[] nodes = [.. Enumerable.Range(0, 600).Select(i => 1 + (i + 0.5) / 200)];
        var cells = (from a in nodes from b in nodes select (a, b, Weight: Likelihood(a, b) * Bell(b - 2, 0.8))).ToList();
        double total = cells.Sum(cell => cell.Weight);

        Chains chains = Sample([Uniform, normal], at => Math.Log(Likelihood(at[0], at[1])), 4000);

        Assert.True(chains.HaveMixed);
        Assert.InRange(predictions, 4000, 40_000);
        Assert.All(new Func<double, double, double>[] { (a, _) => a, (_, b) => b, (a, b) => a * b }, value =>
        {
            double mean = cells.Sum(cell => cell.Weight * value(cell.a, cell.b)) / total;
            double deviation = Math.Sqrt(cells.Sum(cell => cell.Weight * Math.Pow(value(cell.a, cell.b) - mean, 2)) / total);
            var (ours, ourDeviation) = chains.Thin(4000).Select(draw => value(draw[0], draw[1])).MeanStandardDeviation();
            Assert.Equal(mean, ours, 0.06 * deviation);
            Assert.Equal(deviation, ourDeviation, 0.06 * deviation);
        });
    }

    [Fact]
    public void Intervals_of_90_percent_cover_the_truth_in_about_90_of_100_trials()
    {
        // A decay whose model has a smooth error twice the noise.
        var random = new Random(5);
        double[] times = [.. Enumerable.Range(0, 12).Select(i => i / 11.0)], errors = [.. times.Select(_ => 0.2)];
        double[] Model(double[] at) => Array.ConvertAll(times, time => at[0] * Math.Exp(-at[1] * time));
        Matrix<double> factor = Covariance(times, [.. times.Select(_ => 0.05)], errors).Cholesky().Factor;
        int[] covered = new int[2];
        for (int trial = 0; trial < 100; trial++)
        {
            double[] truth = [Uniform.At(random.NextDouble()), Uniform.At(random.NextDouble())];
            Vector<double> misses = factor * Vector<double>.Build.Random(times.Length, new Normal(0, 1, random));
            var data =
                new FitData([.. Model(truth).Zip(misses, (value, miss) => new Datum(value + miss, 0.05, "p", "a.p"))], errors);
            var likelihood = new Likelihood(data, [.. times.Select(_ => 0.05)], errors, times);
            double[][] draws = Sample([Uniform, Uniform], at => likelihood.Log(Model(at), []), 400, 20, trial).Thin(400);
            for (int i = 0; i < 2; i++)
                covered[i] += draws.Count(draw => draw[i] < truth[i]) is >= 20 and <= 380 ? 1 : 0;
        }

        Assert.All(covered, count => Assert.InRange(count, 84, 96));
    }

    [Fact]
    public void The_likelihood_is_the_normal_density_of_its_covariance()
    {
        double[] shares = [0, 0.1, 0.1, 0.6, 0.2, 0.9], errors = [1, 1, 2, 1, 3, 3], misses = [0.3, -0.2, 0.5, 1, -2, 0.4];
        Datum[] data =
            [.. misses.Select((miss, i) => i < 4 ? new Datum(miss, 0.2, "p", "a.p") : new(miss, double.NaN, "T", "a.T"))];
        var likelihood = new Likelihood(new FitData(data, errors), [0.2, 0.2, 0.2, 0.2, 9, 9], errors, shares);
        double Dense(Range series, double sigma)
        {
            var factors = Covariance(shares[series], [.. shares.Select(_ => sigma)], errors[series]).Cholesky();
            Vector<double> miss = Vector<double>.Build.Dense(misses[series]);
            return -(miss * factors.Solve(miss) + factors.DeterminantLn) / 2;
        }

        Assert.Equal("T", Assert.Single(likelihood.Unknowns).Name);
        Assert.Equal(Dense(..4, 0.2) + Dense(4.., 0.7), likelihood.Log(new double[6], [0.7]), 1e-12);
    }

    [Fact]
    public void The_convergence_figures_are_those_of_an_autoregression_and_see_a_chain_that_differs()
    {
        var random = new Random(1);
        double state = 0;
        double[][] chains =
            [.. Enumerable.Range(0, 8 * 20000).Select(_ => state = 0.8 * state + Normal.Sample(random, 0, 0.6)).Chunk(20000)];

        Convergence found = Convergence.Of(chains);

        // The autocorrelation time is (1 + ρ) / (1 − ρ).
        Assert.Equal(160000 / 9.0, found.EffectiveSize, 1000.0);
        Assert.InRange(found.RHat, 1, 1.01);
        Assert.Equal(20000 * (1 - Math.Pow(0.8, 8)) / (1 + Math.Pow(0.8, 8)), found.SizeOfThinned(20000, 160000), 700.0);
        Assert.True(Convergence.Of([.. chains[1..], [.. chains[0].Select(value => value + 1.5)]]).RHat > 1.05);
        Assert.True(Convergence.Of([.. chains[1..], [.. chains[0].Select(value => value * 4)]]).RHat > 1.05);
    }

    [Fact]
    public void Chains_that_stick_in_a_tail_are_worth_less_there_than_in_the_bulk()
    {
        // Independent draws, but those of the upper 5 % come in runs of 50. Their indicator then has a time of about 50.
        var random = new Random(1);
        double[] independent = [.. Enumerable.Range(0, 160000).Select(_ => random.NextDouble())];
        double[] sticking =
            [.. independent.Chunk(50).SelectMany(run => random.NextDouble() < 0.05 ? run.Select(x => x + 1) : run)];

        Assert.InRange(Convergence.Of([.. independent.Chunk(20000)]).TailSize, 150000, 160000);
        Convergence found = Convergence.Of([.. sticking.Chunk(20000)]);
        Assert.InRange(found.TailSize, 2700, 3800);
        Assert.True(found.EffectiveSize > 3 * found.TailSize);
    }

    [Fact]
    public void A_narrow_mode_that_only_the_best_fit_has_found_is_not_lost_in_silence()
    {
        static double Log(double[] at) => Math.Log(1 + 1e9 * Math.Exp(-Math.Pow((at[0] - 2.5) / 1e-8, 2)));

        Chains chains =
            new Sampler(new Prior([Uniform]), batch => [.. batch.Select(Log)], 1).Run(400, 300, [[0]], NoProgress.Instance);

        Assert.False(chains.HaveMixed);
    }

    private static Matrix<double> Covariance(double[] shares, double[] sigmas, double[] errors) => Matrix<double>.Build.Dense(
        shares.Length, shares.Length,
        (i, j) =>
            (i == j ? sigmas[i] * sigmas[i] : 0) + errors[i] * errors[j] / 4 * Math.Exp(-4 * Math.Abs(shares[i] - shares[j])));

    private Chains Sample(Parameter[] parameters, Func<double[], double> log, int draws, int mostSteps = 2000, int seed = 1) =>
        new Sampler(new Prior(parameters), batch =>
        {
            predictions += batch.Count;
            return [.. batch.Select(log)];
        }, seed).Run(draws, mostSteps, [], NoProgress.Instance);
}
