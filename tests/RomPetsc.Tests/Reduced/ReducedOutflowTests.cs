using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

[Trait("Category", "Petsc")]
public sealed class ReducedOutflowTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// The drain's water is a reaction until it is sealed. The floor loses heat by a law and gains some by a flux.
    /// </summary>
    [Fact]
    public void Reactions_laws_and_given_fluxes_are_predicted_as_they_are_solved()
    {
        const double Tolerance = 2e-3;
        string path = Strip.ForTraining(
            scratch,
            ("pressure = \"1e6 -", "[boundaries.open]\ngroups = [\"drain\"]\nuntil = 8e5\npressure = \"1e6 -"),
            ("[boundaries.floor]",
                "[boundaries.floor]\nheat_transfer = { coefficient = 2, temperature = 294 }\nheat_flux = \"power / 200\""),
            ("[probes]", """
                [quantities.drained]
                field = "water_outflow"
                group = "drain"
                [quantities.cooled]
                field = "heat_outflow"
                group = "floor"
                [quantities.warmed]
                field = "heat_outflow"
                group = "roof"
                peak = "min"
                [probes]
                """));

        new Tool { Ranks = 2 }.Run("train", path, "--out", scratch["model"], "--tolerance", $"{Tolerance}").Expect(0);
        JsonNode full = new Tool().Run("solve", path, "--out", scratch["full"], "--set", "power=123", "--json").Expect(0).Json;
        JsonNode reduced = new Tool()
            .Run("predict", scratch["model/model.rom"], "--out", scratch["reduced"], "--set", "power=123", "--json")
            .Expect(0).Json;

        foreach (string name in (string[])["drained", "cooled", "warmed"])
        {
            JsonNode solved = full["quantities"][name], predicted = reduced["quantities"][name];
            Assert.Equal(1, (double)predicted["value"] / (double)solved["value"], Tolerance);
            Assert.Equal((double)solved["time"], (double)predicted["time"]);
            Assert.InRange((double)predicted["error"] / Math.Abs((double)solved["value"]), 1e-9, Tolerance);
        }
    }
}
