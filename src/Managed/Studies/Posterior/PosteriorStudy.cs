using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Uncertainty;
using static System.FormattableString;

namespace RomPetsc.Studies.Posterior;

/// <summary>One parameter in the draws. The effective size is that of the draws, which the chains' own may exceed.</summary>
internal sealed record Marginal(Parameter Parameter, double[] Draws, Spread Spread, double RHat, double EffectiveSize);

/// <summary>Draws from the posterior of a reduced model's parameters, given the measurements of a fit.</summary>
internal sealed class PosteriorStudy
{
    /// <summary>So many of the draws are predicted again for the bands.</summary>
    private const int DrawsInBands = 200;

    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Fit fit;

    /// <summary>
    /// Runs the study. The most steps of each chain are by default enough for a posterior that is hard to sample.
    /// </summary>
    public PosteriorStudy(
        ReducedModel model, IReadOnlyList<Parameter> parameters, ModelCalibration found, int draws, int? mostSteps, int seed,
        StudyJournal journal, int threads, IProgressSink sink)
    {
        (this.parameters, fit) = (parameters, found.Fit);
        var likelihood = new Likelihood(
            fit.Data, fit.Sigmas, fit.ModelErrors, [.. found.Observations.Select(each => each.ShareOfSteps(model.Case.Times))]);
        var predictors = new WorkerPool<Predictor>(() => new Predictor(model, estimateError: false), threads);

        // A journal's likelihoods hold only for the same offsets and outliers.
        string entry = "posterior" + string.Concat(fit.Offsets.Select(each => $" offset {each.Series}"))
            + (found.SetAside.Length > 0 ? " without outliers" : "");
        Parameter[] sampled = [.. fit.Fitted, .. likelihood.Unknowns];
        IEnumerable<double[]> modes = fit.Ends.OfType<Iterate>().OrderBy(end => end.Deviance)
            .Select(end => (double[])[.. end.Place.Select(Prior.Coordinate), .. new double[likelihood.Unknowns.Length]]);
        Chains =
            new Sampler(new Prior(sampled), LogLikelihoods, seed).Run(draws, mostSteps ?? Math.Max(2000, draws), modes, sink);

        double[][] thinned = Chains.Thin(draws);
        Marginal[] marginals =
        [
            .. sampled.Zip(Chains.Convergence).Select((each, index) =>
            {
                double[] own = Array.ConvertAll(thinned, draw => draw[index]);
                double size = each.Second.SizeOfThinned(draws, Chains.Count * Chains.Steps);
                return new Marginal(each.First, own, Spread.Of(own), each.Second.RHat, size);
            }),
        ];
        (Marginals, Noises) = (marginals[..fit.Fitted.Length], marginals[fit.Fitted.Length..]);

        Bands = new Bands(model.Case.Times, [.. found.Columns.Select(each => each.Column)]);
        using IProgressTask progress = sink.Begin("Predictive bands", 0);
        var runners = new WorkerPool<SampleRunner>(() => new SampleRunner(model, extrapolate: false), threads);
        foreach (SampleOutcome outcome in runners.Run(Chains.Thin(DrawsInBands), (runner, draw) => runner.Run(All(draw))))
        {
            Tally.Add(Tally.Count + 1, outcome, model.Tolerance);
            if (outcome.History is { } history)
                Bands.Add(history);
        }

        IReadOnlyList<double> LogLikelihoods(IReadOnlyList<double[]> batch)
        {
            List<double> logs = predictors.Run(
                batch, (predictor, values) => journal.Recall(entry, values, () => new([Log(predictor, values)])).Values[0]);
            (Predictions, Failures) = (Predictions + logs.Count, Failures + logs.Count(double.IsNegativeInfinity));
            return logs;
        }

        double Log(Predictor predictor, double[] values) => predictor.TryRun(All(values)) is { } run
            && likelihood.Log([.. found.Observations.Select(each => each.In(run.History))], values.AsSpan(fit.Fitted.Length))
                is var log && double.IsFinite(log)
            ? log
            : double.NegativeInfinity;
    }

    public Chains Chains { get; }

    /// <summary>Of the fitted parameters.</summary>
    public Marginal[] Marginals { get; }

    /// <summary>Of the standard deviations that were not given, each named after its field.</summary>
    public Marginal[] Noises { get; }

    /// <summary>Of the measured columns, without noise.</summary>
    public Bands Bands { get; }

    /// <summary>Of the predictions for the bands.</summary>
    public Tally Tally { get; } = new();

    /// <summary>Of the sampler, including those that a journal gave back.</summary>
    public long Predictions { get; private set; }

    public long Failures { get; private set; }

    /// <summary>The reasons not to take the draws at their word.</summary>
    public IEnumerable<string> Warnings()
    {
        if (!Chains.HaveMixed)
        {
            yield return "The chains have not mixed, so the draws may not be those of the posterior: "
                + Invariant($"R-hat reaches {Chains.Convergence.Max(each => each.RHat):0.000} (at most {Chains.MostRHat}), ")
                + Invariant($"and they are worth {Chains.Convergence.Min(each => each.LeastSize):0} draws ")
                + Invariant($"(at least {Chains.LeastEffectiveSize}). Raise --max-steps, or fix a parameter with --set.");
        }
        else if (Marginals.Min(each => each.EffectiveSize / each.Draws.Length) is < 0.5 and var share)
            yield return Invariant($"The draws are worth only {share:P0} as many independent ones. Raise --max-steps for more.");
        if (Failures > 0)
            yield return Invariant($"{Failures:N0} of {Predictions:N0} predictions failed, and count as impossible.");
        if (Fit.TooLarge(fit.ChiSquared, fit.Freedom) || fit.Excesses.Any(excess => excess > 1))
        {
            yield return "The posterior takes the noise as it is given, although the residuals are larger. Unless the model's "
                + "error explains them, it is too narrow: give larger deviations, or none.";
        }
        foreach (string warning in Tally.Warnings(listed: false))
            yield return $"In the posterior: {warning}";
    }

    /// <summary>All of the model's parameters, from the values that are sampled.</summary>
    private double[] All(double[] values)
    {
        int fitted = 0;
        return [.. parameters.Select(parameter => parameter.Varies ? values[fitted++] : parameter.Value)];
    }
}
