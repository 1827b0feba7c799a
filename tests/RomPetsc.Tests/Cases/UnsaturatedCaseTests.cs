using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Physics.Unsaturated;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

public class UnsaturatedCaseTests
{
    private const string Curve = "retention = { law = 'van_genuchten', entry_pressure = 7e6, n = 1.5 }\n";
    private const string Cubic = "relative_permeability = 'saturation^3'\n";

    [Theory]
    [InlineData(Cubic + "retention = '0.5 + suction / 1e9'", "retention rises with suction")]
    [InlineData(Cubic + "retention = '0.5 + 0.4 * cos(suction / 1e7)'", "retention rises with suction")]
    [InlineData(Cubic + "retention = '1.2 - suction / 1e8'", "is 1.2 at a suction of 0 Pa")]
    [InlineData(Cubic + "retention = '1 - suction * (E - 5e9) / 1e17'", "when E = 4e9")]
    [InlineData(Cubic + "retention = 'exp(-temperature)'", "may read only suction")]
    [InlineData(Cubic + "retention = 0.8", "a formula of suction")]
    [InlineData("retention = 'exp(-suction / 1e7)'", "'relative_permeability' is missing")]
    [InlineData("retention = 'exp(-suction / 1e7)'\nrelative_permeability = 'mualem'", "goes with the retention law")]
    [InlineData("retention = { law = 'van_genuchten', entry_pressure = 7e6, n = 0.4 }", "retention.n is 0.4")]
    [InlineData("retention = { law = 'van_genuchten', entry_pressure = -7e6, n = 2 }", "retention.entry_pressure is -7e6 Pa")]
    [InlineData("retention = { law = 'van_genuchten', entry_pressure = 7e6 }", "'n' is missing")]
    [InlineData(Curve + "initial = { saturation = 60 }", "initial.saturation is 60")]
    [InlineData(Curve + "initial = { saturation = 0.6, pressure = 0 }", "contradicts pressure")]
    [InlineData(Curve + "swelling_pressure = 5e6", "starts saturated")]
    [InlineData(Curve + "swelling_pressure = 5e6\ninitial = { pressure = 0 }", "starts saturated to 99.9")]
    [InlineData(Curve + "initial = { saturation = { mesh_data = 'S' } }", "cannot come from the mesh's data")]
    [InlineData(Curve + "effective_stress = 'bishob'", "Did you mean 'bishop'?")]
    [InlineData(Curve + "relative_permeability = 'saturation - 2'", "relative_permeability is -1")]
    [InlineData(Cubic + "retention = 'max(0.3, 1 - suction / 1e8)'\ninitial = { saturation = 0.2 }", "at no suction")]
    [InlineData("initial = { saturation = 0.6 }", "no retention curve")]
    [InlineData("vapour_diffusivity = 2e-5", "Add retention")]
    public void A_slip_in_a_material_gives_one_error_that_names_it(string keys, string expected) =>
        Assert.Contains(expected, Assert.Single(Errors(WithKeys(keys))).ToString());

    [Theory]
    [InlineData("relative_humidity = 80", "relative_humidity is 80")]
    [InlineData("relative_humidity = '0.5 - t / 1000'", "relative_humidity is 0 at t = 500 s")]
    [InlineData("relative_humidity = 0.8\npressure = 0", "contradicts pressure")]
    [InlineData("relative_humidity = 0.8\nwater_flux = 1", "contradicts relative_humidity")]
    public void A_slip_in_a_humidity_gives_one_error_that_names_it(string keys, string expected) =>
        Assert.Contains(expected, Assert.Single(Errors(With("heat_flux = 10", keys))).ToString());

    /// <summary>Mualem's formula is changed only at suctions far below the entry pressure.</summary>
    [Theory]
    [InlineData(0.25)]
    [InlineData(0.6)]
    [InlineData(0.95)]
    public void A_saturation_gives_the_suction_and_the_permeability_of_van_Genuchten_and_Mualem(double saturation)
    {
        const string Residual = "retention = { law = 'van_genuchten', entry_pressure = 7e6, n = 1.5, residual_saturation = 0.2 }";
        MaterialDefinition material = Read(WithKeys($"{Residual}\ninitial = {{ saturation = {saturation} }}")).Materials[0];

        double effective = (saturation - 0.2) / 0.8, suction = 7e6 * Math.Pow(Math.Pow(effective, -3) - 1, 1 / 1.5);
        double mualem = Math.Sqrt(effective) * Math.Pow(1 - Math.Cbrt(1 - Math.Pow(effective, 3)), 2);
        Assert.Equal(101325 - suction, material.Start.Pressure.Evaluate([5e9]), 1e-12 * suction);
        Assert.Equal(mualem, material.At([5e9])[UnsaturatedProperties.RelativePermeability], 1e-4 * mualem);
    }

    [Theory]
    [InlineData("effective_stress = 'net'")]
    [InlineData("latent_heat = false")]
    [InlineData("relative_permeability = 'saturation'")]
    [InlineData("initial = { saturation = 0.5 }")]
    public void Each_key_changes_the_fingerprint(string key) => Assert.NotEmpty(CaseFingerprint.Differences(
        CaseFingerprint.Of(Read(WithKeys(Curve))), CaseFingerprint.Of(Read(WithKeys(Curve + key)))));

    [Fact]
    public void The_air_s_pressure_may_stand_beside_IAPWS()
    {
        string simple = Sound.Split("[water]\n")[1].Split("[materials")[0];
        var findings = new Findings();

        Assert.Equal(9e4, Read(With(simple, "law = 'iapws'\nair_pressure = 9e4\n"), findings).Water.At([5e9]).AirPressure);
        Assert.Empty(findings.Warnings);
    }

    private static string WithKeys(string keys) => With("porosity = 0.2", $"porosity = 0.2\n{keys}");
}
