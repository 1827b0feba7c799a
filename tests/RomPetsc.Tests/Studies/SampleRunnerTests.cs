using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Studies;

public sealed class SampleRunnerTests
{
    [Theory]
    [InlineData(100, false, "ok", "")]
    [InlineData(150, false, "out_of_range", "power = 150 is outside")]
    [InlineData(150, true, "extrapolated", "")]
    [InlineData(300, false, "out_of_range", "power = 300 is outside")]
    [InlineData(300, true, "impossible", "young_modulus")]
    [InlineData(77, false, "impossible", "young_modulus")]
    [InlineData(77, true, "impossible", "young_modulus")]
    public void Each_status_names_its_cause(double power, bool extrapolate, string status, string message)
    {
        using var file = new ModelFile(Path.Combine(Checkout.Root, "tests/RomPetsc.Tests/Fixtures/format-1/model.rom"));
        CaseSource source = file.Model.Case.Source;

        // Undefined beyond 200, and in a gap within the range that is too narrow for the case's checks to meet.
        string text = source.Text.Replace("= 5e9", "= '5e9 + sqrt(abs(power - 77) - 1e-3) + sqrt(200 - power)'");
        ReducedModel model = file.Model with { Case = CaseReader.Read(source with { Text = text }) };

        SampleOutcome outcome = new SampleRunner(model, extrapolate).Run([power, 2e-19]);

        Assert.Equal(status, outcome.Status);
        Assert.Contains(message, outcome.Message);
    }
}
