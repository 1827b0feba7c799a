using RomPetsc.Physics;
using static System.FormattableString;

namespace RomPetsc.Studies.Calibration;

/// <summary>Tells of readings that were set aside, and of sensors that seem to be off by a constant.</summary>
internal static class SensorWarnings
{
    private const int MostListed = 20;

    // An offset counts if it is so many standard errors.
    private const double Significant = 4;

    // Offsets explain a misfit if they leave no more than this fraction of the squared residuals, or nothing suspect.
    private const double Explained = 0.1;

    public static IEnumerable<string> Of(ModelCalibration found)
    {
        if (found.SetAside is [_, ..] outliers)
        {
            IEnumerable<string> listed =
                outliers.Take(MostListed).Select(each => Invariant($"{each.Column.Name} in line {each.Line}"));
            string more = outliers.Length > MostListed ? Invariant($", and {outliers.Length - MostListed:N0} more") : "";
            yield return $"Readings that are far from their neighbours were set aside: {string.Join(", ", listed)}{more}. "
                + "--keep-outliers fits them too.";
        }
        if (found.WithAllOffsets is not { } other || !Explains(other, found.Fit))
            yield break;
        (string Name, string Size)[] suspects =
        [
            .. from each in found.Columns.Zip(other.Offsets)
               where each.First.Offset is null && Math.Abs(each.Second.Value) > Significant * each.Second.StandardError
               select (each.Second.Series, Invariant($"{each.Second.Value:G3} {PointOutputs.UnitOf(each.First.Column.Output)}")),
        ];
        if (suspects.Length > 0)
        {
            IEnumerable<string> values =
                other.Fitted.Select((each, index) => Invariant($"{each.Name} = {other.Value(index):G3}"));
            yield return "Offsets of the sensors would explain the misfit: "
                + $"{string.Join(", ", suspects.Select(each => $"{each.Name} is off by {each.Size}"))}. "
                + $"With them the fit is {string.Join(", ", values)}. "
                + $"Add --offsets {string.Join(',', suspects.Select(each => each.Name))}.";
        }
    }

    private static bool Explains(Fit other, Fit fit) => !FitWarnings.OfResiduals(other).Any()
        || other.Data.Residuals(other.Best.Values, fit.Sigmas).Sum(Square) < Explained * fit.Residuals.Sum(Square);

    private static double Square(double value) => value * value;
}
