using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Campaigns;
using RomPetsc.Tests.Support;
using static RomPetsc.Tests.Studies.EstimatorTests;

namespace RomPetsc.Tests.Studies;

public sealed class UnitRowTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("E,k\nPa,m2\n5,2\n")]
    [InlineData("E;k;note\r\n\r\n[N/m²];(W/(m·K));°C\r\n5;2;hot\r\n")]
    [InlineData("E k\nPa m^2\n5 2\n")]
    [InlineData("E,k\nK,m2\n5,2\n")]
    [InlineData("k,E\n-,K\n2,5\n")]
    [InlineData("E\tk\n1\tW/mK\n5\t2\n")]
    [InlineData("id,E,k\nunit,,kg m-3\na,5,2\nid,E,k\nunit,,kg m-3\n")]
    public void A_row_of_SI_units_is_no_sample(string text)
    {
        using SampleFile file = Samples(text);

        SampleRow row = Assert.Single(file.Rows());

        Assert.Equal(1, row.Number);
        Assert.Equal([5, 2], file.ParametersOf(row.Cells).Values);
    }

    [Theory]
    [InlineData("GPa,m2", "'E' is in 'GPa'")]
    [InlineData("Pa,mD", "'k' is in 'mD'")]
    [InlineData("[°C],", "'E' is in '[°C]'")]
    [InlineData("1,%", "'k' is in '%'")]
    [InlineData("N/mm²,-", "'E' is in 'N/mm²'")]
    [InlineData("Pa,m/day", "'k' is in 'm/day'")]
    [InlineData("Pa,lugeon", "'k' is in 'lugeon'")]
    public void Another_unit_is_refused_by_its_column(string units, string expected) => Assert.Contains(
        $":2: Column {expected}, which is not a plain SI unit",
        Assert.Throws<InputException>(() => Samples($"E,k\n{units}\n5,2\n")).Message);

    [Theory]
    [InlineData("high,low")]
    [InlineData("Pa,2")]
    [InlineData("1,1")]
    public void Any_other_first_row_is_still_a_sample(string row)
    {
        using SampleFile file = Samples($"E,k\n{row}\n5,2\n");

        Assert.Equal(2, file.Rows().Count());
    }

    [Theory]
    [InlineData("s,K,K", null)]
    [InlineData("days,K,K", "'time' is in 'days'")]
    [InlineData("s,degC,K", "'a.T' is in 'degC'")]
    [InlineData("s,K,mK", "'a.T_sigma' is in 'mK'")]
    [InlineData("s,Pa,K", "'a.T' is in 'Pa', but must be in K")]
    public void Observations_must_have_the_units_of_their_columns(string units, string expected)
    {
        var findings = new Findings();

        Observation[] read = Observations.Read(
            scratch.Write("measured.csv", $"time,a.T,a.T_sigma\n{units}\n3,300,0.1\n"),
            [new ProbeColumn("a.T", 0, PointOutputs.Temperature)], 10, new Dictionary<string, double>(), findings);

        if (expected is null)
            Assert.Equal([(3, 300, 0.1)], read.Select(each => (each.Time, each.Value, each.Sigma)));
        else
            Assert.Contains(expected, Assert.Single(findings.Errors).Cause);
    }

    private SampleFile Samples(string text) =>
        new(scratch.Write("samples.csv", text), [Ranged("E", 1, 9), Ranged("k", 1, 9)], [double.NaN, double.NaN]);
}
