using MathNet.Numerics.Distributions;
using RomPetsc.Output;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Calibration;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Studies;

[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class UnexplainedDataTests(HeatedColumn column)
{
    /// <summary>The column does not move sideways, so near.ux is noise alone.</summary>
    private static readonly (string Name, double Sigma)[] Gauges =
        [("near.T", 0.1), ("deep.T", 0.1), ("deep.p", 1e4), ("near.uy", 1e-5), ("near.ux", 1e-5), ("deep.total_stress_xx", 1e4)];

    [Theory]
    [InlineData("near.T", 1, -273.15, "in °C: add 273.15 to get kelvins")]
    [InlineData("deep.T", 1.8, -459.67, "in °F:")]
    [InlineData("near.T", 1, -293, "changes since the start: add the initial 293")]
    [InlineData("deep.p", 1e-6, 0, "in MPa:")]
    [InlineData("deep.p", 1e-3, 0, "in kPa:")]
    [InlineData("deep.p", 1e-5, 0, "in bar:")]
    [InlineData("near.uy", 1e3, 0, "in mm:")]
    [InlineData("near.uy", -1e3, 0, "in mm and of the opposite sign:")]
    [InlineData("deep.total_stress_xx", -1e-6, 0, "in MPa and positive in compression:")]
    [InlineData("near.T", 1, 150, "Check the case")]
    public void A_column_in_another_unit_is_named_with_that_unit(string name, double factor, double offset, string expected)
    {
        Assert.All([1, 2], stride =>
        {
            string warning = Assert.Single(Warnings(seed: 1, stride, each =>
                each.Column.Name == name ? each with { Value = factor * each.Value + offset } : each));

            Assert.Contains($"explain {name}:", warning);
            Assert.Contains(expected, warning);
        });
    }

    [Theory]
    [InlineData(86_400, "in days")]
    [InlineData(3600, "in hours")]
    public void Times_in_another_unit_are_named_first(double unit, string expected) =>
        Assert.Contains(expected, Warnings(seed: 1, stride: 1, each => each with { Time = each.Time / unit })[0]);

    [Fact]
    public void Sound_data_get_no_warning_however_few() =>
        Assert.All(Enumerable.Range(0, 20), seed => Assert.Empty(Warnings(seed, stride: 1 + seed % 5, each => each)));

    [Fact]
    public void Calibrate_gives_degrees_Celsius_no_tick()
    {
        using var scratch = new Scratch();
        string measured = scratch.Write("measured.csv", "time,near.T\n4e6,26\n8e6,31\n12e6,35\n16e6,38\n20e6,41\n24e6,44\n");

        Outcome outcome =
            new Tool().Run("calibrate", column.Model, "--observations", measured, "--out", scratch["fit"], "--json");

        Assert.Matches("explain near.T.*kelvins", (string)outcome.Json["warnings"][0]);
        Assert.Contains("kelvins", new Reports.ParsedPage(File.ReadAllText(scratch["fit/report.html"])).Verdict);
    }

    private List<string> Warnings(int seed, int stride, Func<Observation, Observation> slip)
    {
        using var file = new ModelFile(column.Model);
        ReducedModel model = file.Model;
        ReducedRun truth = new Predictor(model).Run([4.9e9, 4.4e-20, 11.1]);
        var columns = new ProbeTable(model.Case, model.Dimension).Columns.ToDictionary(each => each.Name);
        var random = new Random(seed);
        Observation[] observations =
        [
            .. from gauge in Gauges
               from time in model.Case.Times.Where((_, step) => step > 0 && step % stride == 0)
               let exact = new Observation(columns[gauge.Name], time, 0, stride > 2 ? gauge.Sigma : double.NaN)
               select slip(exact with { Value = Normal.Sample(random, exact.In(truth.History), gauge.Sigma) }),
        ];
        var request = new CalibrationRequest([.. model.Case.Parameters], observations, 2, 1, null, null);
        var found = ModelCalibration.Find(model, request, 1, NoProgress.Instance, StudyJournal.None);
        return UnexplainedData.Warnings(model, model.Case.Parameters, found);
    }
}
