using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Studies.Calibration;

/// <summary>A reduced model fitted to observations, and its run at the parameters that were found.</summary>
internal sealed record ModelCalibration(Observation[] Observations, Fit Fit, ReducedRun Run)
{
    /// <summary>How far the reduced equations are solved, so that finite differences see a smooth function.</summary>
    private const double Accuracy = 1e-10;

    public static ModelCalibration Find(
        ReducedModel model, IReadOnlyList<Parameter> parameters, Observation[] observations, int starts, int seed, int threads,
        IProgressSink progress, StudyJournal journal, bool hasPriors = false)
    {
        var estimator = new Predictor(model, estimateError: true, Accuracy);
        Datum[] data =
            [.. observations.Select(
                each => new Datum(each.Value, each.Sigma, ColumnChoice.FieldOf(each.Column.Output), each.Column.Name))];
        Fit fit =
            new Calibrator(parameters, data, NewForward, Errors) { HasPriors = hasPriors }.Run(starts, seed, threads, progress);
        return new ModelCalibration(observations, fit, estimator.Run(fit.Parameters));

        Forward NewForward()
        {
            var predictor = new Predictor(model, estimateError: false, Accuracy);
            Evaluation Evaluate(double[] at) =>
                new(predictor.TryRun(at) is { } run ? [.. observations.Select(each => each.In(run.History))] : []);
            return at => journal.Recall("fit", at, () => Evaluate(at)).Values is [_, ..] values ? values : null;
        }

        double[] Errors(double[] at)
        {
            if (estimator.TryRun(at) is not { } run)
                return new double[observations.Length];
            return [.. observations.Select(each =>
                ModelError.OfProbes(run.History, each.Column.Output).Reduction is >= 0 and var error
                    ? error
                    : model.Tolerance * ModelError.ChangeOfProbes(run.History, each.Column.Output))];
        }
    }

    /// <summary>Those that were observed.</summary>
    public IEnumerable<ColumnFit> Columns => Fit.Data.Series.Select(series =>
    {
        double Rms(Func<int, double> value) => Math.Sqrt(series.Average(i => Math.Pow(value(i), 2)));
        return new ColumnFit(
            Observations[series[0]].Column, series, Rms(i => Fit.Sigmas[i]),
            Array.Exists(series, i => double.IsNaN(Observations[i].Sigma)),
            Rms(i => Fit.Residuals[i] * Fit.Sigmas[i]), Rms(i => Fit.ModelErrors[i]));
    });
}

/// <summary>The indices of one column's observations, and its noise, residual and model error as root mean squares.</summary>
internal sealed record ColumnFit(
    Output.ProbeColumn Column, int[] Members, double Sigma, bool Estimated, double Residual, double ModelError);
