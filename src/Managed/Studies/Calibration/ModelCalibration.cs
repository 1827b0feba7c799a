using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Studies.Calibration;

/// <summary>A reduced model fitted to observations, and its run at the parameters that were found.</summary>
/// <param name="Observations">Those that were fitted.</param>
/// <param name="Fit">Has a datum for each of them.</param>
/// <param name="Run">At the fit.</param>
internal sealed record ModelCalibration(Observation[] Observations, Fit Fit, ReducedRun Run)
{
    /// <summary>How far the reduced equations are solved, so that finite differences see a smooth function.</summary>
    private const double Accuracy = 1e-10;

    // A fit that large outliers have spoilt can hide smaller ones.
    private const int MostRefits = 2;

    /// <summary>The observations that were left out as outliers, in the order of the file.</summary>
    public Observation[] SetAside { get; private init; } = [];

    /// <summary>The fit with an offset in every column. It is made only if the residuals are suspect.</summary>
    public Fit? WithAllOffsets { get; private init; }

    public static ModelCalibration Find(
        ReducedModel model, CalibrationRequest request, int threads, IProgressSink progress, StudyJournal journal)
    {
        Observation[] all = request.Observations;
        var estimator = new Predictor(model, estimateError: true, Accuracy);
        int[] kept = [.. Enumerable.Range(0, all.Length)];
        Fit fit = NewCalibrator(request.Offsets.Contains).Run(request.Starts, request.Seed, threads, progress);
        for (int refit = 0; refit < MostRefits && !request.KeepsOutliers && Outliers.Of(fit) is [_, ..] found; refit++)
        {
            kept = [.. kept.Except(found.Select(index => kept[index]))];
            fit = NewCalibrator(request.Offsets.Contains).Run(request.Starts, request.Seed, threads, progress);
        }
        bool mayLackOffsets = fit.Offsets.Length < fit.Data.Series.Length && FitWarnings.OfResiduals(fit).Any();
        return new([.. kept.Select(index => all[index])], fit, estimator.Run(fit.Parameters))
        {
            SetAside = [.. Enumerable.Range(0, all.Length).Except(kept).Select(index => all[index]).OrderBy(each => each.Line)],
            WithAllOffsets = mayLackOffsets ? NewCalibrator(_ => true).From(fit) : null,
        };

        Calibrator NewCalibrator(Func<string, bool> hasOffset)
        {
            IEnumerable<Datum> data =
                from each in kept.Select(index => all[index])
                let name = each.Column.Name
                select new Datum(each.Value, each.Sigma, ColumnChoice.FieldOf(each.Column.Output), name, hasOffset(name));
            return new(request.Parameters, [.. data], NewForward, Errors) { HasPriors = request.Draws is not null };
        }

        // The journal has every observation, so that it serves whichever are kept.
        Forward NewForward()
        {
            var predictor = new Predictor(model, estimateError: false, Accuracy);
            Evaluation Evaluate(double[] at) =>
                new(predictor.TryRun(at) is { } run ? [.. all.Select(each => each.In(run.History))] : []);
            return at => journal.Recall("fit", at, () => Evaluate(at)).Values is [_, ..] values
                ? Array.ConvertAll(kept, index => values[index])
                : null;
        }

        double[] Errors(double[] at)
        {
            if (estimator.TryRun(at) is not { } run)
                return new double[kept.Length];
            return [.. kept.Select(index => all[index]).Select(each =>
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
            Rms(i => Fit.Residuals[i] * Fit.Sigmas[i]), Rms(i => Fit.ModelErrors[i]),
            Array.Find(Fit.Offsets, offset => offset.Series == Observations[series[0]].Column.Name));
    });
}

/// <summary>The indices of one column's observations, and its noise, residual and model error as root mean squares.</summary>
internal sealed record ColumnFit(
    Output.ProbeColumn Column, int[] Members, double Sigma, bool Estimated, double Residual, double ModelError,
    SensorOffset? Offset);
