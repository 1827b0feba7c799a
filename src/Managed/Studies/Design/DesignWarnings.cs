using RomPetsc.Assembly;
using RomPetsc.Cases;
using static System.FormattableString;

namespace RomPetsc.Studies.Design;

/// <summary>The reasons not to take a design at its word.</summary>
internal static class DesignWarnings
{
    public static IEnumerable<string> Of(DesignStudy study)
    {
        var (check, confidence) = (study.Check, study.Problem.Confidence);
        if (!check.Passes)
        {
            string[] unmet =
                [.. check.Requirements.Where(each => each.Chance < confidence).Select(each => each.Requirement.Text)];
            yield return $"No design was found that meets the requirements with a probability of {Wording.Of(confidence)}. "
                + Invariant($"The best one meets them with {check.Probability.Value:0.####}. ")
                + (unmet.Length == 0
                    ? "Each would hold alone, but not all together."
                    : $"It falls short in {string.Join(" and ", unmet)}.");
        }
        foreach (var (parameter, upper) in study.AtRangeEnd)
        {
            yield return $"{parameter.Name} is at the {(upper ? "upper" : "lower")} end of its range, "
                + $"{Wording.Of(parameter.Value)}. A better design may lie beyond it: widen the range and train again.";
        }
        if (!study.Settled)
            yield return "The search ran out of iterations, so there may be a better design.";
        double noticeable = (1 - confidence) / 2;
        foreach (RequirementCheck each in check.Requirements.Where(each => each.ChanceIfExact - each.Chance > noticeable))
        {
            yield return Invariant($"The model's error lowers the chance of {each.Requirement.Text} ")
                + Invariant($"from {each.ChanceIfExact:0.####} to {each.Chance:0.####}. ")
                + $"{Remedy(check, each.Requirement.Quantity)} may allow a better design.";
        }
    }

    /// <summary>For the largest part of a quantity's error.</summary>
    private static string Remedy(DesignCheck check, int quantity)
    {
        double Sum(Func<ErrorParts, double> part) =>
            check.Samples.Sum(sample => sample.Errors is { } errors && part(errors[quantity]) is > 0 and var error ? error : 0);
        double reduction = Sum(errors => errors.Reduction), time = Sum(errors => errors.Time), mesh = Sum(errors => errors.Mesh);
        return mesh > Math.Max(reduction, time) ? "Most of it is of the mesh, so a finer one"
            : time > reduction ? "Most of it is of the time steps, so a small [time] tolerance"
            : "A model trained to a smaller tolerance";
    }
}
