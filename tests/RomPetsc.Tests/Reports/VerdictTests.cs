using RomPetsc.Cli.Reports;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.FullOrder;
using RomPetsc.Reduced;

namespace RomPetsc.Tests.Reports;

public class VerdictTests
{
    [Theory]
    [InlineData(0, 100, "good", "in balance")]
    [InlineData(3, 100, "caution", "halved 3 times")]
    [InlineData(0, 90, "caution", "not in balance")]
    [InlineData(0, double.NaN, "caution", "not in balance")]
    public void A_solve_is_judged_by_its_cuts_and_balances(int cuts, double stored, string kind, string words) =>
        Expect(kind, words, page =>
            SolveReport.Conclude(page, 10, cuts, new Balance(1, 1, 0, 1), new Balance(stored, 100, 0, 100), timeError: 1e-4));

    [Theory]
    [InlineData(9e-4, "good", "within the tolerance of 1e-3 at all 2")]
    [InlineData(1.5e-3, "caution", "above the tolerance of 1e-3 at 1 of 2")]
    [InlineData(3e-3, "bad", "3.0e-3 in p")]
    [InlineData(double.NaN, "bad", "failed at 1")]
    public void A_validation_is_judged_by_its_worst_error(double error, string kind, string words)
    {
        Comparison[] comparisons = [new([], [1e-4, 1e-4, 1e-4], 1e-4, false), new([], [1e-4, error, 1e-4], 1e-4, false)];
        Expect(kind, words, page => ValidateReport.Conclude(page, comparisons, 1e-3, ""));
    }

    [Theory]
    [InlineData(5e-4, false, "good", "within")]
    [InlineData(5e-4, true, "caution", "Extrapolated")]
    [InlineData(double.NaN, false, "caution", "could not be estimated")]
    [InlineData(5e-3, false, "bad", "well above")]
    public void A_prediction_is_judged_by_its_estimate(double estimate, bool extrapolated, string kind, string words) =>
        Expect(kind, words, page => PredictReport.Conclude(page, estimate, 1e-3, extrapolated, limit: null));

    private static void Expect(string kind, string words, Action<ReportPage> conclude)
    {
        var page = new ReportPage("", "");
        conclude(page);
        var parsed = new ParsedPage(page.ToString());
        Assert.Equal(kind, parsed.VerdictKind);
        Assert.Contains(words, parsed.Verdict, StringComparison.Ordinal);
    }
}
