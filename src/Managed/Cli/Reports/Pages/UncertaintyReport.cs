using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Studies.Uncertainty;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;
using static RomPetsc.Cli.Reports.Pages.StudySections;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about how a model's results are distributed.</summary>
internal static class UncertaintyReport
{
    public static ReportPage Page(ModelFile file, Parameter[] parameters, int seed, UncertaintyStudy study, Passing[] chances)
    {
        ReportPage page = RunSections.NewPage("Uncertainty", file.Model.Case);
        Conclude(
            page, file, study.Tally, Invariant($"The spread of the results over {study.Tally.Count:N0} samples."),
            chances.Select(passing => InWords(study, passing)), []);
        page.Section("Quantities of interest").Table(
            ["Quantity", "5 %", "Median", "95 %", "Mean", "Standard deviation", "Model's error"], study.Quantities.Select(Row));
        var roundOff = RoundOff.Of(file.Model);
        var shown = study.Quantities.Index()
            .Where(each => RoundOff.Constant(each.Item.Values, roundOff.OfQuantity(each.Item.Quantity)) is null)
            .OrderByDescending(each => chances.Any(passing => passing.Threshold.Quantity == each.Index));
        foreach (var (index, (quantity, values, _, _)) in shown.Take(MostFigures))
        {
            var chart =
                new Chart(new Axis(quantity.Name, quantity.Unit), new Axis("Samples") { Whole = true });
            chart.Histogram("", values);
            foreach (Passing passing in chances.Where(passing => passing.Threshold.Quantity == index))
                chart.VerticalLine($"{Percent(passing.Chance.Value)} {passing.Threshold.Side}", passing.Threshold.Level);
            page.Figure(chart, $"The distribution of {quantity.Name}.");
        }
        AddBands(page.Section("Probes over time"), study.Bands, file.Model.Case.Times, roundOff);
        RecordSections.AddModel(page, file, study.Quantities.Select(each => each.Quantity));
        AddInputs(page, file, parameters, seed, study.Tally);
        return page;
    }

    /// <summary>Its name, the 5 %, 50 % and 95 % quantiles, mean, deviation and the model's error.</summary>
    public static string[] Row(SampledQuantity each)
    {
        var (spread, unit) = (each.Spread, each.Quantity.Unit);
        int digits = Digits(spread.Mean, spread.Deviation);
        double[] values = [spread[0.05], spread[0.5], spread[0.95], spread.Mean];
        return
        [
            each.Quantity.Name, .. values.Select(value => Show(value, unit, digits)),
            Show(spread.Deviation, unit, 2), Show(each.ModelError, unit, 2)
        ];
    }

    public static string InWords(UncertaintyStudy study, Passing passing)
    {
        var (threshold, chance, _, borderline) = passing;
        QuantityOfInterest quantity = study.Quantities[threshold.Quantity].Quantity;
        string level = Show(threshold.Level, quantity.Unit, 6);
        string near = Percent((double)borderline / study.Tally.Count);
        return $"The chance that {quantity.Name} is {threshold.Side} {level} is "
            + $"{Percent(chance.Value)} (95 % interval: {Percent(chance.Low)} to {Percent(chance.High)})."
            + (borderline > 0 ? $" {near} of the samples are within the model's error of it." : "");
    }

    private static void AddBands(ReportPage page, Bands bands, double[] times, RoundOff roundOff)
    {
        // Pressure and temperature first, probe by probe; stresses only if nothing else was asked for.
        bool fieldsOnly = bands.Columns.Any(column => column.Output <= PointOutputs.Temperature);
        var shown = bands.Columns.Index()
            .Where(each => !fieldsOnly || OutputScales.KindOf(each.Item.Output) != OutputScales.Stress)
            .OrderBy(each => each.Item.Output < PointOutputs.Pressure).Take(MostFigures);
        List<(string, double, string)> constants = [];
        foreach (var (index, column) in shown)
        {
            Spread[] spreads = bands.Of(index);
            double[] At(double share) => [.. spreads.Select(spread => spread[share])];
            if (RoundOff.Constant([.. At(0.05), .. At(0.95)], roundOff.OfOutput(column.Output)) is { } constant)
            {
                constants.Add((column.Name, constant, PointOutputs.UnitOf(column.Output)));
                continue;
            }
            var chart = new Chart(Axis.Time(times), new Axis(column.Name, PointOutputs.UnitOf(column.Output)))
                .Band("", times, At(0.05), At(0.95)).Band("", times, At(0.25), At(0.75))
                .Line("", times, At(0.5), Pen.Number(0) with { Marker = null });
            page.Figure(chart, $"{column.Name}: the median, the middle half (dark) and 5 to 95 % (light).");
        }
        RoundOff.Explain(page, constants);
    }
}
