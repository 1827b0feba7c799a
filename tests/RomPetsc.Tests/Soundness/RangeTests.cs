using RomPetsc.Physics.Rock;

namespace RomPetsc.Tests.Soundness;

public sealed class RangeTests : SoundnessTest
{
    private const string Boiling = "impossible-state/boiling", Advection = "advection-undershoot/case";

    /// <summary>Saturation temperatures of the steam tables.</summary>
    [Theory]
    [InlineData(0, 373.15)]
    [InlineData(1e6, 453.03)]
    [InlineData(1e7, 584.15)]
    [InlineData(1e8, 647.10)]
    public void The_boiling_point_follows_the_pressure(double pressure, double kelvin) =>
        Assert.Equal(kelvin, RockLimits.BoilingPoint(pressure), 1.5);

    [Fact]
    public void Boiling_is_placed_and_timed_alike_on_one_and_three_ranks()
    {
        foreach (int ranks in (int[])[0, 3])
        {
            Result result = Solve(Case("out-of-range/case"), ranks);

            Near(result["wall.T"], result.NumberAfter("T reaches"), 1e-2);
            Assert.Matches(@"boil from t = 1E\+06 s: .* at \(0, [\d.]+\) and t = 1E\+07 s", Assert.Single(result.Warnings));
            Assert.Equal("caution", result.Verdict);
        }
    }

    [Fact]
    public void Closed_pores_and_large_strains_are_measured()
    {
        Result result = Solve(Case("impossible-state/case"));

        // A drained oedometer: ε = σ/M, and φ = 1 − (1 − φ₀) exp(ε).
        double strain = 3e6 / (1e7 * 0.7 / (1.3 * 0.4));
        Near(100 * strain, result.NumberAfter("strain reaches"), 0.01);
        Near(1 - 0.9 * Math.Exp(strain), result.NumberAfter("porosity falls to"), 0.01);
    }

    [Fact]
    public void Freezing_and_suction_are_found_on_the_boundary()
    {
        Result result = Solve(Case(
            Boiling, "heat_source = 100", "", "pressure = 1e5\n[probes]", "pressure = -2e6\ntemperature = 263\n[probes]"));

        Near(263, result.NumberAfter("T falls to"), 0.01);
        Near(-2e6, result.NumberAfter("p falls to"), 0.05);
    }

    [Fact]
    public void Training_and_every_kind_of_prediction_warn_of_the_samples_that_boil()
    {
        Result training = Run(0, "train", Case(
            Boiling, "heat_source = 100", "heat_source = \"power\"", "",
                "[parameters]\npower = { value = 100, range = [5, 100] }"));
        string model = Path.Combine(training.Folder, "model.rom");
        Result single = Run(0, "predict", model);
        Result campaign = Run(0, "predict", model, "--samples", Scratch.Write("samples.csv", "power\n10\n100\n"));
        RomModel library = RomModel.Load(model);

        Assert.Matches(@"^In the full solve at power = [\d.]+: The pore water would boil", Assert.Single(training.Warnings));
        Near(712.4, single.NumberAfter("T reaches"), 2e-3);
        Assert.StartsWith("1 of 2 samples leave the range", Assert.Single(campaign.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            [false, true],
            File.ReadLines(Path.Combine(campaign.Folder, "samples.csv")).Skip(1)
                .Select(row => row.Contains("boil", StringComparison.Ordinal)));
        Assert.Equal(single.Warnings, library.Predict().Warnings);
        Assert.Empty(library.Predict(new Dictionary<string, double> { ["power"] = 10 }).Warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_sudden_displacement_finds_the_true_root(int ranks)
    {
        Result result = Solve(Case("sudden-displacement/case"), ranks);

        // A hundred times the answer to a hundredth of the displacement.
        Near(655.5, result["axis.p"], 1e-3);
        Assert.Equal(293.15, result["corner.T"], 1e-3);
        Assert.Contains("young_modulus", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_rock_that_is_crushed_to_nothing_has_no_result() => new Support.Tool()
        .Run("solve", Case("impossible-state/case", "-3e6 * t", "-3e7 * t"), "--out", Scratch["crushed"]).Expect(3);

    /// <summary>M c_w h/Λ = 2e-3 · 4180 · 5/2.</summary>
    [Fact]
    public void The_largest_Peclet_number_is_reported() =>
        Near(20.9, Solve(Case(Advection)).NumberAfter("Péclet number reaches"), 0.05);

    [Fact]
    public void Upwinding_keeps_the_temperature_within_its_bounds_in_the_full_and_the_reduced_model()
    {
        string path = Case(
            Advection, "permeability = 1e-12", "permeability = \"k\"\nupwind = true",
            "", "[parameters]\nk = { value = 1e-12, range = [8e-13, 1.2e-12] }\n[probes]\nlast = [97.5, 2]");

        Result full = Solve(path);
        Result reduced = Run(0, "predict", Path.Combine(Run(3, "train", path, "--tolerance", "3e-3").Folder, "model.rom"));

        Assert.InRange(full.Peak("coldest"), 291, 293.001);
        Assert.InRange(reduced.Peak("coldest"), 291, 293.001);
        Assert.Equal(full["last.T"], reduced["last.T"], 0.2);
        Assert.Empty(full.Warnings.Concat(reduced.Warnings));
    }
}
