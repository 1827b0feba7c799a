using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using RomPetsc.Assembly;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Tests.Support;
using static System.FormattableString;

namespace RomPetsc.Tests.Studies;

/// <summary><c>calibrate</c> on a logger's file, in °C and kPa, that starts ten days before the heating.</summary>
[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class SensorLogTests(HeatedColumn column) : IDisposable
{
    private const double Permeability = 4.4e-20;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Dropouts_are_named_and_do_not_move_the_fit()
    {
        string log = Log(day => day is 30 or 170 ? -9999 : 0);

        JsonNode fit = Calibrate(log), kept = Calibrate(log, "--keep-outliers");

        Assert.Equal(
            [(42, "deep.p"), (182, "deep.p")],
            fit["outliers"].AsArray().Select(each => ((int)each["line"], (string)each["column"])));
        Assert.InRange(Miss(fit), 0, 0.02);
        Assert.Empty(kept["outliers"].AsArray());
        Assert.True((double)kept["standard_errors"]["k"] > 100 * (double)fit["noise_standard_errors"]["k"]);
    }

    [Fact]
    public void An_offset_is_named_as_the_cause_and_fitting_it_finds_the_truth()
    {
        string log = Log(_ => -150);

        JsonNode plain = Calibrate(log), fit = Calibrate(log, "--offsets", "deep.p", "--posterior", "400");

        Assert.Contains(
            plain["warnings"].AsArray(), each => ((string)each).EndsWith("Add --offsets deep.p.", StringComparison.Ordinal));
        Assert.True(Miss(plain) > 0.02);
        Assert.InRange(Miss(fit), 0, 0.02);
        Assert.Equal(-150e3, (double)fit["offsets"]["deep.p"], 3 * (double)fit["offset_standard_errors"]["deep.p"]);
        Assert.Equal(1, (double)fit["posterior"]["k"]["mean"] / Permeability, 0.02);
    }

    private static double Miss(JsonNode fit) => Math.Abs((double)fit["parameters"]["k"] / Permeability - 1);

    private JsonNode Calibrate(string log, params string[] options) => new Tool().Run(
    [
        "calibrate", column.Model, "--observations", log, "--start-date", "2007-04-02", "--sigma", "p=2e3", "--sigma", "T=0.05",
        "--set", "stiffness=5e9", "--starts", "2", "--out", scratch["fit"], "--json", .. options,
    ]).Expect(0).Json;

    private string Log(Func<int, double> faultOfPressure)
    {
        using var file = new ModelFile(column.Model);
        History truth = new Predictor(file.Model).Run([5e9, Permeability, 11.1]).History;
        var random = new Random(1);
        double Read(int day, int probe, int output, double sigma) =>
            Normal.Sample(random, truth.Read(Math.Max(0, day) * 86_400.0, probe, output), sigma);
        IEnumerable<string> rows =
            from day in Enumerable.Range(-10, 280)
            let celsius = Read(day, 0, PointOutputs.Temperature, 0.05) - 273.15
            let kilopascals = Read(day, 1, PointOutputs.Pressure, 2e3) / 1e3 + faultOfPressure(day)
            select Invariant($"{new DateTime(2007, 4, 2).AddDays(day):dd/MM/yyyy HH:mm},{celsius:F2},{kilopascals:F1}");
        return scratch.Write("log.csv", string.Join('\n', rows.Prepend("time,near.T (°C),deep.p (kPa)")));
    }
}
