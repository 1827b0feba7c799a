using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Sensitivity;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about which parameters matter.</summary>
internal static class SensitivityReport
{
    private const int MostBars = 12;

    public static ReportPage Page(ModelFile file, Parameter[] parameters, int seed, SensitivityStudy study)
    {
        ReportPage page = RunSections.NewPage("Sensitivity", file.Model.Case);
        string[] leaders =
        [
            .. study.Quantities.Where(each => each.Resolved).GroupBy(each => study.Parameters[Ranked(each)[0]])
                .Select(led => $"{led.Key} matters most for {string.Join(", ", led.Select(each => each.Quantity.Name))}."),
        ];
        StudySections.Conclude(
            page, file, study.Tally, Invariant($"Sobol indices from {study.Tally.Count:N0} runs."), leaders, Warnings(study));

        string[][] totals = [.. Totals(study)];
        page.Section("Total indices")
            .Paragraph("A first-order index is the share of a quantity's variance that a parameter causes alone. "
                + "The total index adds its interactions with the others; where that is near zero, the parameter may be fixed. "
                + "Intervals are at 95 %.")
            .Table(["Quantity", .. totals[0][1..]], totals[1..]);
        var varying = study.Quantities.Where(each => each.Indices.Deviation > RoundOff.Of(file.Model).OfQuantity(each.Quantity));
        foreach (QuantitySensitivity each in varying.Take(StudySections.MostFigures))
        {
            int[] order = [.. Ranked(each).Take(MostBars)];
            BarGroup Bars(string name, Estimate[] indices) => new(
                name, [.. order.Select(i => indices[i].Value)], [.. order.Select(i => indices[i].Low)],
                [.. order.Select(i => indices[i].High)]);
            var chart = new Chart(new Axis($"Share of the variance of {each.Quantity.Name}") { Includes = [0, 1] },
                Axis.Categories(order.Select(i => study.Parameters[i])));
            string unit = each.Quantity.Unit;
            page.Figure(
                chart.Bars(Bars("First order", each.Indices.First), Bars("Total", each.Indices.Total)),
                $"{each.Quantity.Name} has a standard deviation of {Show(each.Indices.Deviation, unit, 2)}; "
                + $"the model's error is about {Show(each.ModelError, unit, 2)}.");
        }
        RecordSections.AddModel(page, file, study.Quantities.Select(each => each.Quantity));
        StudySections.AddInputs(page, file, parameters, seed, study.Tally);
        return page;
    }

    /// <summary>A header, then a row for each quantity.</summary>
    public static IEnumerable<string[]> Totals(SensitivityStudy study) =>
    [
        ["", .. study.Parameters],
        .. study.Quantities.Select(each => (string[])
        [
            each.Quantity.Name,
            .. each.Indices.Total.Select(
                total => each.HasIndices ? Invariant($"{total.Value:0.000} ± {total.High - total.Value:0.000}") : each.Status),
        ]),
    ];

    public static IEnumerable<string> Warnings(SensitivityStudy study)
    {
        string[] faint =
            [.. study.Quantities.Where(each => each.HasIndices && !each.Resolved).Select(each => each.Quantity.Name)];
        if (faint.Length > 0)
            yield return $"These vary less than the model's error, so their indices are doubtful: {string.Join(", ", faint)}.";
        foreach (QuantitySensitivity each in study.Quantities.Where(each => each.Resolved && !each.Indices.HaveConverged))
        {
            yield return $"The indices of {each.Quantity.Name} have not converged, and may lie outside their intervals. "
                + Invariant($"Its variance rests on about {each.Indices.EffectiveGroups:N0} of {each.Indices.Groups:N0} groups. ")
                + "Raise --count, or study the logarithm of a quantity that spans orders of magnitude.";
        }
        if (study.Tally.Failed > 0)
            yield return "A group of runs with a failure is left out, so the indices describe only where the model works.";
    }

    /// <summary>The parameters, from the largest total index down.</summary>
    private static int[] Ranked(QuantitySensitivity each) =>
        [.. each.Indices.Total.Index().OrderByDescending(total => total.Item.Value).Select(total => total.Index)];
}
