using CsCheck;
using RomPetsc.Cli.Reports;

namespace RomPetsc.Tests.Reports;

public class ChartTests
{
    private const double Year = 365.25 * 86400;

    [Theory]
    [InlineData("s", 0, 100, "a (s)", "0 20 40 60 80 100")]
    [InlineData("s", 0, 1e4 * Year, "a (years)", "0 2000 4000 6000 8000 10000")]
    [InlineData("Pa", 4.5e6, 4.6e6, "a (MPa)", "4.50 4.52 4.54 4.56 4.58 4.60")]
    [InlineData("m", -2e-3, 3e-3, "a (mm)", "−2 −1 0 1 2 3")]
    [InlineData("", 1e-20, 1e-19, "a", "2e−20 4e−20 6e−20 8e−20 1e−19")]
    [InlineData("K", 300, 300 + 1e-12, "a (K)", "285 290 295 300 305 310 315")]
    public void Ticks_are_round_numbers_in_a_unit_that_suits_the_data(
        string unit, double low, double high, string title, string labels)
    {
        var scale = new Scale(new Axis("a", unit), [low, double.NaN, high], 5);
        Assert.Equal((title, labels), (scale.Title, string.Join(' ', scale.Ticks.Select(tick => tick.Label))));
    }

    [Fact]
    public void A_logarithmic_scale_spaces_decades_evenly_and_ignores_zero()
    {
        var scale = new Scale(new Axis("a") { Log = true }, [0, 1e-6, 1e-2], 5, margin: 0) { Pixels = (100, 500) };
        Assert.Equal(["10⁻⁶", "10⁻⁵", "10⁻⁴", "10⁻³", "10⁻²"], scale.Ticks.Select(tick => tick.Label));
        Assert.Equal([100, 200, 300, 400, 500], scale.Ticks.Select(tick => Math.Round(scale[tick.Value], 6)));
    }

    [Fact]
    public void Time_is_logarithmic_only_when_the_steps_grow_a_lot()
    {
        Assert.False(Axis.Time([.. Enumerable.Range(0, 50).Select(step => Math.Pow(1.02, step) - 1)]).Log);
        Assert.True(Axis.Time([.. Enumerable.Range(0, 50).Select(step => Math.Pow(1.2, step) - 1)]).Log);
    }

    [Fact]
    public void Any_numbers_and_any_names_give_a_sound_page()
    {
        double[] edges = [0, 1, double.NaN, double.PositiveInfinity, double.MaxValue, double.Epsilon];
        var number = Gen.OneOf(Gen.Double, Gen.Double[-5, 5], Gen.Int[0, edges.Length - 1].Select(i => edges[i]));
        var name = Gen.OneOf(Gen.String, Gen.Const("</text><script>'\"&]]>"), Gen.Const(new string('W', 500)));
        Gen.Select(number.Array[0, 6], name, Gen.Bool).Sample(
            (values, text, log) =>
            {
                double[] others = [.. values.AsEnumerable().Reverse()];
                var axis = new Axis(text, "Pa") { Log = log };
                var chart = new Chart(axis, axis).Band(text, values, others, values).Line(text, values, others)
                    .Points(text, values, others)
                    .Histogram(text, values).HorizontalLine(text, values.FirstOrDefault());
                var bars =
                    new Chart(axis, Axis.Categories(values.Select(_ => text))).Bars(new BarGroup(text, values, others, values));
                var page = new ReportPage(text, text).Conclude(Verdict.Bad, text, text).Section(text).Paragraph(text)
                    .Table([text], [[text]]).Figure(chart, text).Figure(bars, text);
                Assert.Equal(2, new ParsedPage(page.ToString()).Texts("svg").Length);
            },
            seed: "0N0XIzNsQ0O2", iter: 200, threads: 1);
    }

    [Fact]
    public void A_long_line_stays_small_and_keeps_its_spike()
    {
        double[] x = [.. Enumerable.Range(0, 200_000).Select(i => (double)i)], y = new double[x.Length];
        y[123_457] = 1;
        var (across, up) =
            (new Scale(new(""), x, 5) { Pixels = (0, 300) }, new Scale(new(""), y, 5, margin: 0) { Pixels = (0, 7777) });
        var svg = new Markup();
        new Curve("", Pen.Guide, x, y, Joined: true, 0).Draw(svg, across, up);
        Assert.Contains(" 7777 ", svg.ToString(), StringComparison.Ordinal);
        Assert.InRange(svg.ToString().Length, 1, 10_000);
    }

    [Fact]
    public void A_legend_counts_the_series_that_it_has_no_room_for()
    {
        var chart = new Chart(new("x"), new("y"));
        for (int i = 0; i < 100; i++)
            chart.Line($"line {i}", [0, 1], [0, i]);
        Assert.Contains("and 76 more", new ParsedPage(new ReportPage("", "").Figure(chart, "").ToString()).Texts("text"));
    }
}
