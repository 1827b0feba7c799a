using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.FullOrder;

[Trait("Category", "Petsc")]
public sealed class RestTests
{
    /// <summary>The stress relaxes and nothing moves, so the residual is the rounding of large stresses that cancel.</summary>
    [Fact]
    public void Confined_rock_that_creeps_needs_few_iterations_though_no_field_changes()
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Checkout.Example("column.toml"))
            .Replace("\"column.msh\"", $"'{Checkout.Example("column.msh")}'").Replace("steps = 400", "steps = 3")
            .Replace("stress = 0", "stress = [-1e7, -2e7, -1e7]").Replace("traction = [0, -1e4]", "normal_displacement = 0")
            .Replace("young_modulus", "law = 'norton'\ncreep_rate = 1e-11\ncreep_reference_stress = 1e6\ncreep_exponent = 3\n"
                + "creep_activation_energy = 0\nyoung_modulus")
            + "[quantities.relaxed]\nfield = 'total_stress_yy'\nprobe = 'middle'";

        new Tool().Run("solve", scratch.Write("case.toml", text), "--out", scratch["out"], "--fields", "0").Expect(0);

        var results = Results.In(scratch["out"]);
        // The estimate of the error takes one more in each of the three steps.
        Assert.InRange((int)results.Summary["newton_iterations"] - 3, 1, 10);
        new Tool().Run("solve", scratch["case.toml"], "--out", scratch["fine"], "--time-tolerance", "1e-3").Expect(0);
        Assert.Equal("stress", (string)results.Summary["time_error_at"]["field"]);
        var (relaxed, exact) = (results.Summary["quantities"]["relaxed"], Results.In(scratch["fine"]).Summary["quantities"]);
        Assert.InRange((double)relaxed["time_error"] / ((double)exact["relaxed"]["value"] - (double)relaxed["value"]), 1, 4);
        Assert.All(results.Probes["middle.uy"], value => Assert.InRange(value, -1e-14, 1e-14));
    }
}
