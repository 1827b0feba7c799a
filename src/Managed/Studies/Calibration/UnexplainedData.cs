using System.Globalization;
using MathNet.Numerics.Statistics;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Calibration;

/// <summary>
/// Finds the columns that lie far outside all that the model gives within its ranges. A fit would take them for noise, and
/// rest on the other columns alone.
/// </summary>
internal sealed class UnexplainedData
{
    /// <summary>The ranges are tried at this many corners at most.</summary>
    private const int MostCorners = 32;

    /// <summary>A miss counts if it is this many times the noise and the model's error.</summary>
    private const double Significant = 4;

    /// <summary>Another unit explains a column if no more than this share of its miss is left.</summary>
    private const double Explained = 0.2;

    private readonly ModelCalibration found;
    private readonly Lazy<(double Low, double High)[]> reach;

    private UnexplainedData(ReducedModel model, IReadOnlyList<Parameter> parameters, ModelCalibration found) =>
        (this.found, reach) = (found, new(() => Reach(model, parameters)));

    private double[] Fitted => found.Fit.Best.Values;

    public static List<string> Warnings(ReducedModel model, IReadOnlyList<Parameter> parameters, ModelCalibration found)
    {
        var check = new UnexplainedData(model, parameters, found);
        ColumnFit[] missed = [.. found.Columns.Where(column => column.Offset is null && check.IsMissed(column))];
        List<string> warnings = [.. missed.Select(check.Explain).OfType<string>()];
        double last = found.Observations.Max(each => each.Time), end = model.Case.Times[^1];
        if (missed.Length > 0 && UnitSlips.OfTimes(last, end) is { } unit)
        {
            warnings.Insert(0, $"No parameters explain the measurements, whose times end at {Wording.Of(last, "s")} "
                + $"of a run of {Wording.Of(end, "s")}. They may be in {unit}: give them in seconds.");
        }
        return warnings;
    }

    /// <summary>The lowest and highest value of each observation, at the fit and at the corners of the ranges.</summary>
    private (double Low, double High)[] Reach(ReducedModel model, IReadOnlyList<Parameter> parameters)
    {
        var bounds = Array.ConvertAll(Fitted, value => (Low: value, High: value));
        var predictor = new Predictor(model, estimateError: false);
        int count = found.Fit.Fitted.Length;
        bool all = count <= Math.Log2(MostCorners);
        var sequence = new HaltonSequence(count, seed: 1);
        for (int corner = 0; corner < (all ? 1 << count : MostCorners); corner++)
        {
            int fitted = 0;
            double End(int index) => all ? corner >> index & 1 : Math.Round(sequence.At(corner, index));
            double[] at = [.. parameters.Select(each => each.Varies ? each.At(End(fitted++)) : each.Value)];
            if (predictor.TryRun(at) is not { } run)
                continue;
            for (int i = 0; i < bounds.Length; i++)
            {
                double value = found.Observations[i].In(run.History);
                bounds[i] = (double.MinNumber(bounds[i].Low, value), double.MaxNumber(bounds[i].High, value));
            }
        }
        return bounds;
    }

    private bool IsMissed(ColumnFit column)
    {
        // Second differences take the trend out of the residuals; for pure noise their variance is 6σ².
        double[] residuals = Array.ConvertAll(column.Members, i => found.Observations[i].Value - Fitted[i]);
        double scatter = residuals.Length < 3 ? 0 : Enumerable.Range(2, residuals.Length - 2)
            .Select(i => Math.Abs(residuals[i] - 2 * residuals[i - 1] + residuals[i - 2])).Average() * Math.Sqrt(Math.PI / 12);
        double least = Significant * (Math.Max(scatter, column.Estimated ? 0 : column.Sigma) + column.ModelError);

        // The residual bounds the miss, so sound data cost no further runs.
        return column.Residual > least && Miss(column, value => value) > least;
    }

    /// <summary>The root mean square of how far a column's values, once converted, lie outside the model's reach.</summary>
    private double Miss(ColumnFit column, Func<double, double> convert) => column.Members.Select(i =>
    {
        double value = convert(found.Observations[i].Value);
        return value - Math.Clamp(value, reach.Value[i].Low, reach.Value[i].High);
    }).RootMeanSquare();

    /// <summary>Null for a small miss that no unit explains, which is left to <see cref="FitWarnings"/>.</summary>
    private string? Explain(ColumnFit column)
    {
        History history = found.Run.History;
        var (name, probe, output) = column.Column;
        double[] course = [.. history.Case.Times.Select((_, step) => history.At(step, probe)[output])];
        double miss = Miss(column, value => value), change = course.Max() - course.Min();
        UnitSlip? slip = LikeliestSlip(column, course[0], miss);
        if (slip is null && miss <= Math.Max(change, 0.1 * ModelError.ChangeOfProbes(history, output)))
            return null;
        string unit = PointOutputs.UnitOf(output), expected = unit.Length == 0 ? "fractions" : $"in {unit}";
        return $"No parameters within the ranges explain {name}: its residual is {Show(column.Residual)}, "
            + $"and its whole change in the model is {Show(change)}. "
            + (slip is null
                ? $"Check the case, the probe's place, and that the values are absolute and {expected}."
                : $"The values seem to be {slip.Guess}: {slip.Fix}.");

        string Show(double value) => Wording.Of(double.Parse(
            value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), unit);
    }

    private UnitSlip? LikeliestSlip(ColumnFit column, double initial, double miss)
    {
        double Size(Func<int, double> value) => column.Members.Select(value).RootMeanSquare();
        double Converted(UnitSlip slip, int i) => slip.ToSi(found.Observations[i].Value);

        // A conversion that shrinks the data to nothing would put them near any run that hardly changes.
        double least = Size(i => Math.Clamp(initial, reach.Value[i].Low, reach.Value[i].High) - initial);
        return UnitSlips.Of(ColumnChoice.FieldOf(column.Column.Output), initial)
            .Where(slip => Miss(column, slip.ToSi) <= Explained * miss)
            .Where(slip => Size(i => Converted(slip, i) - initial) >= least / 3)
            .Where(slip => Size(i => Converted(slip, i)) <= 3 * Size(i => Math.Max(-reach.Value[i].Low, reach.Value[i].High)))
            .MinBy(slip => Size(i => Converted(slip, i) - Fitted[i]) * (1 + slip.Twists));
    }
}
