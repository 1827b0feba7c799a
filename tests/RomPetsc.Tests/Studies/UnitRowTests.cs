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
    [InlineData("GPa", 2e9)]
    [InlineData("KPa", 2e3)]
    [InlineData("mbar", 200)]
    [InlineData("N/mm²", 2e6)]
    [InlineData("psi", 13789.51)]
    [InlineData("mD", 1.973847e-15)]
    [InlineData("mPa s", 2e-3)]
    [InlineData("g/cm3", 2000)]
    [InlineData("m/day", 2 / 86400.0)]
    [InlineData("%", 0.02)]
    [InlineData("°C", 275.15)]
    [InlineData("deg C", 275.15)]
    [InlineData("degF", 256.4833)]
    [InlineData("1/°C", 2)]
    [InlineData("kJ/(kg °F)", 3600)]
    [InlineData("W/mK", 2)]
    public void A_unit_in_the_header_or_in_a_row_is_converted(string unit, double expected) =>
        Assert.All([$"E [{unit}];k\n2;5\n", $"E;k\n{unit};-\n2;5\n"], text =>
        {
            using SampleFile file = Samples(text);

            Assert.Equal(1, file.ParametersOf(file.Rows().Single().Cells).Values[0] / expected, 1e-6);
        });

    [Theory]
    [InlineData("E,k\nPa,lugeon", ":2: Column 'k' is in 'lugeon', which cannot be converted")]
    [InlineData("E,k\nmpa,m2", "'E' is in 'mpa', which cannot")]
    [InlineData("E (months),k", ":1: Column 'E' is in 'months', which cannot")]
    [InlineData("E (GPa),k\nMPa,m2", "another unit in the header")]
    public void A_unit_of_doubtful_size_is_refused_by_its_column(string head, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Samples($"{head}\n5,2\n")).Message);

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
    [InlineData("s,K,K", "7200,300,0.1", null)]
    [InlineData("h,degC,°C", "2,26.85,0.1", null)]
    [InlineData("min,°F,mK", "120,80.33,100", null)]
    [InlineData("s,Pa,K", "7200,300,0.1", "'a.T' is in 'Pa', but must be in K")]
    [InlineData("mm,K,K", "7200,300,0.1", "'time' is in 'mm', but must be in s")]
    public void Observations_must_have_units_of_their_columns(string units, string row, string expected)
    {
        var findings = new Findings();

        Observation[] read = Observations.Read(
            scratch.Write("measured.csv", $"time,a.T,a.T_sigma\n{units}\n{row}\n"),
            [new ProbeColumn("a.T", 0, PointOutputs.Temperature)], 1e4, null, new Dictionary<string, double>(), findings);

        if (expected is null)
            Assert.Equal([7200, 300, 0.1], [read[0].Time, read[0].Value, read[0].Sigma], (a, b) => Math.Abs(a - b) < 1e-12);
        else
            Assert.Contains(expected, Assert.Single(findings.Errors).Cause);
    }

    private SampleFile Samples(string text) =>
        new(scratch.Write("samples.csv", text), [Ranged("E", 1, 9), Ranged("k", 1, 9)], [double.NaN, double.NaN]);
}
