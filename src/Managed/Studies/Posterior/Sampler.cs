using RomPetsc.Progress;
using static System.FormattableString;

namespace RomPetsc.Studies.Posterior;

/// <summary>The logarithm of the likelihood at each of a batch of parameter sets; −∞ where the model fails.</summary>
internal delegate IReadOnlyList<double> LogLikelihoods(IReadOnlyList<double[]> batch);

/// <summary>
/// Metropolis–Hastings on many chains that step together, so that each step is one batch of predictions. A move is a draw from
/// a <see cref="Mixture"/> or a random walk. The warm-up tempers a population from the prior to the posterior, as sequential
/// Monte Carlo does, and fits the mixture to it. The chains that are kept have a fixed mixture, and are independent of each
/// other.
/// </summary>
internal sealed class Sampler(Prior prior, LogLikelihoods likelihoods, int seed)
{
    public const int ChainCount = 32;

    /// <summary>Sampling ends once R̂ is below this, and the chains are worth as many draws as are asked for.</summary>
    private const double AimOfRHat = 1.01;

    private const int LeastParticles = 256, ParticlesPerDimension = 32, MostStages = 100, MostSweeps = 10, FirstSteps = 64;

    private readonly Random random = new(seed);
    private Mixture mixture = null!;
    private double power, shareOfDraws = 0.5;

    /// <param name="draws">How many independent ones are wanted.</param>
    /// <param name="mostSteps">Of each chain, after the warm-up.</param>
    /// <param name="modes">
    /// Points that another search has found. Chains start at those that are likely, lest one be missed.
    /// </param>
    /// <param name="sink">Hears of the progress.</param>
    public Chains Run(int draws, int mostSteps, IEnumerable<double[]> modes, IProgressSink sink)
    {
        State[] particles = WarmUp(sink);
        double typical = particles.Select(each => each.LogPrior + each.LogLikelihood).Order().ElementAt(particles.Length / 2);
        State[] chains =
        [
            .. Evaluate([.. modes]).Where(each => each.LogPrior + each.LogLikelihood > typical).Take(ChainCount / 4)
                .Concat(Enumerable.Range(0, ChainCount).Select(chain => particles[chain * particles.Length / ChainCount]))
                .Take(ChainCount),
        ];
        for (int sweep = 0; sweep < MostSweeps; sweep++)
            Sweep(chains);

        using IProgressTask progress = sink.Begin("Steps of the chains", 0);
        double wanted = Math.Max(draws, Chains.LeastEffectiveSize);
        var states = new List<State[]>();
        for (int taken = 0, patience = 2 * FirstSteps; ;)
        {
            for (int end = Math.Min(mostSteps, taken + Math.Max(FirstSteps / 2, states.Count / 5)); taken < end; taken++)
            {
                Sweep(chains);
                states.Add([.. chains]);
            }
            var found = new Chains([.. states.Select(step => Array.ConvertAll(step, state => state.Values))]);
            double size = found.Convergence.Min(each => each.EffectiveSize), rHat = found.Convergence.Max(each => each.RHat);
            progress.Advance(taken, Invariant($"R-hat {rHat:0.000}, worth {size:0} draws"));
            if (taken == mostSteps || (rHat <= AimOfRHat && size >= wanted && found.HaveMixed))
                return found;

            // Chains that are slow become more warm-up, while at least half of the steps remain.
            if (states.Count >= patience && size < 0.08 * states.Count * ChainCount && 2 * taken <= mostSteps)
            {
                Fit(states.SelectMany(step => step), Math.Max(particles.Length, 2 * size));
                states.Clear();
                patience *= 2;
            }
        }
    }

    private State[] WarmUp(IProgressSink sink)
    {
        using IProgressTask progress = sink.Begin("Warm-up stages", 0);
        int count = Math.Max(LeastParticles, ParticlesPerDimension * prior.Dimensions);
        State[] particles = Evaluate([.. Enumerable.Range(0, count).Select(_ => prior.Draw(random))]);
        if (!particles.Any(each => double.IsFinite(each.LogLikelihood)))
            throw new ConvergenceException("The model failed at every draw from the priors. 'predict' will say why.");
        for (int stage = 1; power < 1; stage++)
        {
            double next = stage < MostStages ? NextPower(particles) : 1;
            particles = Resample(particles, Weights(particles, next));
            power = next;
            Fit(particles, count / 2);
            Move(particles);
            progress.Advance(stage, Invariant($"likelihood to the power {power:G2}"));
        }
        var pooled = new List<State>(particles);
        for (int round = 1; round <= 2; round++)
        {
            Fit(pooled, round * count * 0.75);
            Move(particles);
            pooled.AddRange(particles);
        }
        Fit(pooled, 2 * count);
        return particles;
    }

    private void Fit(IEnumerable<State> states, double independent) =>
        mixture = Mixture.Fit(states.Select(state => state.Point), independent);

    /// <summary>Sweeps until three quarters of the particles have moved, and sets how often a move is a draw.</summary>
    private void Move(State[] particles)
    {
        State[] start = [.. particles];
        int Unmoved() => particles.Where((each, i) => each == start[i]).Count();
        for (int sweep = 0; sweep < MostSweeps && 4 * Unmoved() > start.Length; sweep++)
            shareOfDraws = Math.Clamp(4 * Sweep(particles), 0.3, 0.9);
    }

    /// <summary>One move of each state. Gives the share of the draws from the mixture that were accepted.</summary>
    private double Sweep(State[] states)
    {
        bool[] drawn = Array.ConvertAll(states, _ => random.NextDouble() < shareOfDraws);
        State[] proposals =
            Evaluate([.. states.Select((state, i) => drawn[i] ? mixture.Draw(random) : mixture.Walk(state.Point, random))]);
        double accepted = 0;
        for (int i = 0; i < states.Length; i++)
        {
            double Target(State state) =>
                state.LogPrior + power * state.LogLikelihood - (drawn[i] ? mixture.LogDensity(state.Point) : 0);
            if (Math.Log(random.NextDouble()) < Target(proposals[i]) - Target(states[i]))
                (states[i], accepted) = (proposals[i], accepted + (drawn[i] ? 1 : 0));
        }
        return accepted / Math.Max(1, drawn.Count(each => each));
    }

    private State[] Evaluate(double[][] points)
    {
        double[][] values = Array.ConvertAll(points, prior.Values);
        return [.. likelihoods(values).Select((log, i) => new State(points[i], values[i], prior.LogDensity(points[i]), log))];
    }

    private double[] Weights(State[] particles, double next)
    {
        double most = particles.Max(each => each.LogLikelihood);
        return Array.ConvertAll(particles, each => Math.Exp((next - power) * (each.LogLikelihood - most)));
    }

    /// <summary>The power of the likelihood at which the weights leave half of the particles' worth.</summary>
    private double NextPower(State[] particles)
    {
        double half = particles.Count(each => double.IsFinite(each.LogLikelihood)) / 2.0, step = 1 - power;
        bool Suffices(double[] weights) => Math.Pow(weights.Sum(), 2) >= half * weights.Sum(weight => weight * weight);
        while (!Suffices(Weights(particles, power + step)) && power + 0.9 * step > power)
            step *= 0.9;
        return step == 1 - power ? 1 : power + step;
    }

    /// <summary>Systematic resampling.</summary>
    private State[] Resample(State[] particles, double[] weights)
    {
        double spacing = weights.Sum() / particles.Length, offset = random.NextDouble(), reached = 0;
        var chosen = new List<State>();
        foreach (var (particle, weight) in particles.Zip(weights))
        {
            for (reached += weight; (chosen.Count + offset) * spacing < reached && chosen.Count < particles.Length;)
                chosen.Add(particle);
        }
        return [.. chosen];
    }

    /// <summary>A point in the coordinates of the <see cref="Prior"/>, and the parameters' values there.</summary>
    private sealed record State(double[] Point, double[] Values, double LogPrior, double LogLikelihood);
}
