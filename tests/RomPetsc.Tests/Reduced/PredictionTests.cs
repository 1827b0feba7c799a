using System.Text.Json.Nodes;
using RomPetsc.Reduced;
using RomPetsc.Storage;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;
using RomPetsc.Tests.Verification;

namespace RomPetsc.Tests.Reduced;

[Trait("Category", "Petsc")]
public sealed class PredictionTests(TrainedStrip trained) : IClassFixture<TrainedStrip>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_prediction_has_the_probes_stresses_and_peaks_of_a_solve_with_PETSc_out_of_reach()
    {
        var withoutPetsc = new Tool { Environment = { ["ROMPETSC_NATIVE"] = scratch["nothing"], ["LD_DEBUG"] = "files" } };
        withoutPetsc.Run("solve", Strip.Case, "--out", scratch["solve"]).Expect(1);
        Outcome outcome = withoutPetsc.Run("predict", trained.Model, "--out", scratch["out"], "--fields", "1").Expect(0);

        Assert.Contains("libc.so", outcome.Error);
        Assert.DoesNotMatch("libpetsc|libmpi|libhdf5|rompetsc_native", outcome.Error);
        Results predicted = Results.In(scratch["out"]);
        predicted.AssertProbesNear(Strip.Solved, 1e-3);
        foreach (var (name, peak) in Strip.Solved.Summary["quantities"].AsObject())
            Assert.Equal(1, (double)predicted.Summary["quantities"][name]["value"] / (double)peak["value"], 1e-3);
    }

    [SkippableFact]
    public void Predicted_fields_are_those_of_a_solve_and_h5py_reads_the_model()
    {
        new Tool().Run("solve", Strip.Case, "--out", scratch["full"], "--fields", "1").Expect(0);
        new Tool().Run("predict", trained.Model, "--out", scratch["reduced"], "--fields", "1").Expect(0);
        const string compare = """
            import sys, h5py, meshio, numpy
            full, reduced = (meshio.read(folder + "/fields/frame-0000.vtu") for folder in sys.argv[1:3])
            for ours, theirs in ((reduced.point_data, full.point_data), (reduced.cell_data, full.cell_data)):
                for name in theirs:
                    a, b = numpy.array(ours[name]), numpy.array(theirs[name])
                    assert abs(a - b).max() <= 2e-3 * numpy.ptp(b), name
            model = h5py.File(sys.argv[3])
            print(model.attrs["version"], len(full.point_data) + len(full.cell_data),
                model["fields/nodes_u"].shape[0] == len(full.points))
            """;
        Assert.Equal(
            "7 9 True\n",
            Python.Run("h5py, meshio", "-c", compare, scratch["full"], scratch["reduced"], trained.Model).Expect(0).Output);
    }

    /// <summary>They sum in other orders, and a prediction does so in singles.</summary>
    [Theory]
    [InlineData("solve", 1e-9)]
    [InlineData("predict", 5e-6)]
    public void All_SIMD_widths_agree(string command, double rounding)
    {
        Results[] results = [.. ((string[])["128", "256", "512"]).Select(bits =>
        {
            new Tool { Environment = { ["ROMPETSC_SIMD_BITS"] = bits } }
                .Run(command, command == "solve" ? Strip.Case : trained.Model, "--out", scratch[bits], "--fields", "0").Expect(0);
            return Results.In(scratch[bits]);
        })];
        results[0].AssertProbesNear(results[1], rounding);
        results[2].AssertProbesNear(results[1], rounding);
        Assert.Equal([128, 256, 512], results.Select(result => (int)result.Summary["simd_bits"]));
    }

    [Fact]
    public void Fresh_parameters_are_within_the_tolerance_and_the_estimate_is_near_the_error()
    {
        JsonNode summary =
            new Tool().Run("validate", trained.Model, Strip.Case, "--out", scratch["out"], "--json").Expect(0).Json;

        JsonArray comparisons = summary["comparisons"].AsArray();
        Assert.Equal(10, comparisons.Count);
        foreach (JsonNode comparison in comparisons)
        {
            double error = comparison["error"].AsObject().Max(field => (double)field.Value);
            Assert.InRange(error, 1e-6, 1e-3);
            Assert.InRange((double)comparison["estimated_error"], error / 5, 5 * error);
        }
    }

    [Fact]
    public void Parameters_outside_the_ranges_are_refused_or_marked_and_raise_the_estimate()
    {
        string[] beyond = ["predict", trained.Model, "--out", scratch["out"], "--json", "--set", "k=2e-17"];
        Assert.Contains("k = 2E-17 is outside the trained range", new Tool().Run(beyond).Expect(2).Error);

        JsonNode inside = new Tool().Run(beyond[..^2]).Expect(0).Json;
        JsonNode outside = new Tool().Run([.. beyond, "--extrapolate"]).Expect(0).Json;
        Assert.Equal((false, true), ((bool)inside["extrapolated"], (bool)outside["extrapolated"]));
        Assert.True((double)outside["estimated_error"] > 3 * (double)inside["estimated_error"]);
        Assert.Contains("permeability", new Tool().Run([.. beyond[..^1], "k=-1", "--extrapolate"]).Expect(2).Error);
    }

    [Fact]
    public void A_result_does_not_depend_on_earlier_runs()
    {
        using var file = new ModelFile(trained.Model);
        var used = new Predictor(file.Model);
        used.Run([140, 4e-19]);
        Assert.Equal(new Predictor(file.Model).Run([70, 1.5e-19]).History.Values, used.Run([70, 1.5e-19]).History.Values);
    }

    [Fact]
    public void Validate_refuses_another_case_and_names_the_change()
    {
        string changed = Strip.Changed(scratch, ("porosity = 0.17", "porosity = 0.18"));
        Assert.Contains("materials.clay.porosity",
            new Tool().Run("validate", trained.Model, changed, "--out", scratch["out"]).Expect(2).Error);
    }

    [Fact]
    public void A_damaged_model_gives_the_same_result_or_a_refusal()
    {
        byte[] whole = File.ReadAllBytes(trained.Model);
        double[] expected = Predict(trained.Model);
        int refused = 0;
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int at = seed % 5 == 0 ? whole.Length - 1 - random.Next(80) : random.Next(whole.Length);
            byte[] damaged = (seed % 3) switch
            {
                0 => whole[..at],
                1 => [.. whole[..at], (byte)(whole[at] ^ (1 << random.Next(8))), .. whole[(at + 1)..]],
                _ => [.. whole[..at], .. whole[random.Next(whole.Length)..]],
            };
            File.WriteAllBytes(scratch["damaged.rom"], damaged);
            try
            {
                Assert.Equal(expected, Predict(scratch["damaged.rom"]));
            }
            catch (InputException error)
            {
                Assert.StartsWith(scratch["damaged.rom"], error.Message);
                refused++;
            }
        }
        Assert.InRange(refused, 100, 150);

        static double[] Predict(string path)
        {
            using var file = new ModelFile(path);
            return new Predictor(file.Model).Run([100, 2e-19]).History.Values.ToArray();
        }
    }

    [Theory]
    [InlineData("rompetsc-model", 8, "format version 8")]
    [InlineData("rompetsc-model", 1, "case/name is missing")]
    [InlineData("something-else", 1, "its format is 'something-else'")]
    public void A_sound_file_of_another_kind_or_a_later_release_is_refused(string format, int version, string message)
    {
        using (var stream = new FileStream(scratch["other.rom"], FileMode.Create, FileAccess.ReadWrite))
            new StoreWriter(new StoreFormat(format, version, "file")).WriteTo(stream);
        Assert.Contains(message, Assert.Throws<InputException>(() => new ModelFile(scratch["other.rom"])).Message);
    }

    [Fact]
    public void A_NaN_never_counts_as_small()
    {
        Assert.Equal(double.PositiveInfinity, new Comparison([], [1e-9, double.NaN, 1e-9], 0, false).Worst);
        Assert.Equal(double.NaN, new ErrorCalibration([1e-5, 1e-5, 1e-5], [1, 1, 1]).OfFields([0, double.NaN, 0]));

        using var file = new ModelFile(trained.Model);
        file.Model.Windows[0].Equations.Points[0].Weights[0] = double.NaN;
        Assert.Throws<ConvergenceException>(() => new Predictor(file.Model).Run([100, 2e-19]));
    }
}
