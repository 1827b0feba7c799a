namespace RomPetsc.Tests.Discretisation;

/// <summary>A humidity at a wall of the unit square, which starts at 300 K.</summary>
public sealed class HumidityTests
{
    private const string Ventilated = TestCase.Rollers + "[boundaries.ymax]\nrelative_humidity = 0.8\n";

    private static readonly Grid Square = new(Cut.Triangles);

    [Theory]
    [InlineData("", "", false)]
    [InlineData("initial.temperature = 350", "", true)]
    [InlineData("heat_source = 10", "", true)]
    [InlineData("", "[boundaries.ymin]\ntemperature = 350", true)]
    [InlineData("initial.temperature = 350", "temperature = 350", false)]
    public void A_wall_whose_temperature_is_not_known_beforehand_gets_a_warning(string material, string tables, bool warns)
    {
        var test = new TestCase(Ventilated + tables) { InMaterial = material };

        test.Bind(Square.Build());

        Assert.Equal(warns, test.Findings.Warnings.Any(each => each.Cause.Contains("into a suction", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_humidity_beyond_the_end_of_the_retention_curve_is_refused() => Assert.Contains(
        "once the pressure from boundaries.ymax.relative_humidity is -3.079",
        new TestCase(Ventilated) { InMaterial = "retention = '1 - suction / 2e7'\nrelative_permeability = 1" }
            .Refusal(Square.Build()));
}
