using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Studies.Design;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;
using static RomPetsc.Cli.Reports.Pages.StudySections;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about a design.</summary>
internal static class DesignReport
{
    public static ReportPage Page(ModelFile file, DesignStudy study, ChanceCurve[] curves, string? confirm)
    {
        var (problem, check) = (study.Problem, study.Check);
        ReportPage page = RunSections.NewPage("Design", file.Model.Case);
        string[] words = [.. InWords(study)];
        page.Conclude(check.Passes ? Verdict.Good : Verdict.Bad, words[0], words[1..]);
        page.Section("Requirements").Table(Header(problem), check.Requirements.Select(each => Row(problem, each)));
        page.Paragraph("The model's error is the sum of those that were measured, and it counts against each requirement.");
        foreach (var (curve, chosen) in curves.Zip(study.Design))
            page.Figure(Chances(study, curve, chosen.Value), $"The chance of each requirement against {chosen.Name}"
                + (curves.Length > 1 ? ", with the other parameters at the design" : "")
                + ". The lines come from the search, and are interpolated away from the design.");
        foreach (Requirement each in problem.Requirements.Take(problem.IsUncertain ? MostFigures : 0))
        {
            QuantityOfInterest quantity = problem.Quantities.All[each.Quantity];
            double[] values = [.. check.Samples.Select(sample => sample.Peaks?[each.Quantity].Value ?? double.NaN)];
            if (RoundOff.Constant(values, RoundOff.Of(file.Model).OfQuantity(quantity)) is { } constant)
            {
                RoundOff.Explain(page, [(quantity.Name, constant, quantity.Unit)]);
                continue;
            }
            var chart = new Chart(new Axis(quantity.Name, quantity.Unit), new Axis("Draws") { Whole = true })
                .Histogram("", values).VerticalLine(each.Text, each.Level);
            page.Figure(chart, $"{quantity.Name} at the design, in the draws of the check.");
        }
        if (confirm is not null)
            page.Section("Confirm with a full solve").Paragraph(NearestInWords(study)).Paragraph(confirm);
        RecordSections.AddModel(page, file, problem.Quantities.All);
        AddInputs(page, file, problem.At(study.Place), problem.Seed, check.Tally);
        return page;
    }

    /// <summary>The design, its probability, and what binds it.</summary>
    public static IEnumerable<string> InWords(DesignStudy study)
    {
        var (problem, check) = (study.Problem, study.Check);
        string values = string.Join(", ", study.Design.Select(each => $"{each.Name} = {Number(each.Value, 6)}"));
        yield return check.Passes ? $"The design is {values}." : $"No design will do. The nearest is {values}.";
        if (!study.Design.Any(each => each.Name == problem.Objective.Canonical))
            yield return $"There {problem.Objective.Text} is {Number(study.Objective, 6)}.";
        yield return problem.IsUncertain
            ? Invariant($"All requirements hold in {Percent(check.Probability.Value)} of {problem.Count:N0} fresh draws ")
                + $"(95 % interval: {Percent(check.Probability.Low)} to {Percent(check.Probability.High)}); "
                + $"{Percent(problem.Confidence)} was asked for."
            : $"No other parameter is uncertain, and the requirements {(check.Passes ? "hold" : "do not all hold")}.";
        yield return study.Binding is { } binding
            ? $"The requirement that binds is {binding.Text}."
            : "No requirement binds: this is the best design within the ranges.";
    }

    public static string NearestInWords(DesignStudy study)
    {
        var (problem, nearest) = (study.Problem, study.Check.NearestToFailing!);
        IEnumerable<string> values = problem.Requirements.DistinctBy(each => each.Quantity).Select(each =>
            $"{problem.Quantities.All[each.Quantity].Name} = "
            + Show(nearest.Peaks![each.Quantity].Value, UnitOf(problem, each), 5));
        return $"The draw nearest to {(nearest.Passes ? "failing" : "passing")} has {string.Join(", ", values)}. "
            + "Confirm it, in the case's folder, with:";
    }

    public static string[] Header(DesignProblem problem) =>
        ["Requirement", "Holds in", $"Bound in {Percent(problem.Confidence)}", "Without the model's error", "Model's error"];

    public static string[] Row(DesignProblem problem, RequirementCheck each) =>
    [
        each.Requirement.Text, Percent(each.Chance), Show(each.Quantile, UnitOf(problem, each.Requirement), 5),
        $"holds in {Percent(each.ChanceIfExact)}", Show(each.ModelError, UnitOf(problem, each.Requirement), 2),
    ];

    private static string UnitOf(DesignProblem problem, Requirement requirement) =>
        problem.Quantities.All[requirement.Quantity].Unit;

    private static Chart Chances(DesignStudy study, ChanceCurve curve, double chosen)
    {
        var chart = new Chart(AxisOf(curve.Parameter), new Axis("Probability") { Includes = [0, 1] });
        Requirement[] requirements = study.Problem.Requirements;
        foreach (var (requirement, chances) in requirements.Zip(curve.Chances))
            chart.Line(requirement.Text + (requirement == study.Binding ? " (binds)" : ""), curve.Values, chances);
        if (requirements.Length > 1)
            chart.Line("All", curve.Values, curve.Chances[^1], Pen.Guide with { Dash = "none" });
        return chart.HorizontalLine("Asked for", study.Problem.Confidence).VerticalLine("", chosen)
            .Points("The design, as checked", [chosen], [study.Check.Probability.Value]);
    }
}
