using RomPetsc.Cases;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

public class CaseFingerprintTests
{
    [Theory]
    [InlineData("[water]", "# A comment\n\n[WATER]")]
    [InlineData("\"E\"", "\" e \"")]
    [InlineData("density = 1000", "Density = \"10 * 1e2\"")]
    [InlineData("m.msh", "elsewhere/m.msh")]
    [InlineData("[4e9, 8e9]", "[3e9, 9e9]")]
    [InlineData("[initial]", "[training]\nseed = 5\n[initial]\nstress = \"equilibrium\"")]
    public void What_cannot_change_a_solve_leaves_no_trace(string before, string after) =>
        Assert.Empty(Changes(With(before, after)));

    [Theory]
    [InlineData("porosity = 0.2", "porosity = 0.21", "materials.clay.porosity was 0.2 and is now 0.21.")]
    [InlineData("\"E\"", "\"2.0 * E\"", "materials.clay.young_modulus was E and is now 2*E.")]
    [InlineData("value = 5e9", "value = 6e9", "parameters.E.value was")]
    [InlineData("heat_flux = 10", "", "boundaries.top.heat_flux was 10 and is now absent.")]
    [InlineData("steps = 10", "steps = 10\ngrowth = 1.1", "time.spacing was")]
    [InlineData("[mesh]", "[mesh]\norder = 3", "mesh.order was 2")]
    [InlineData("[mesh]", "gravity = [0, -1]\n[mesh]", "gravity was")]
    [InlineData("offset = 273", "offset = 272", "water.thermal_expansion.offset was")]
    [InlineData("[1, 2]", "[1, 3]", "probes.wall was")]
    public void A_change_is_named(string before, string after, string expected) =>
        Assert.StartsWith(expected, Assert.Single(Changes(With(before, after))));

    [Fact]
    public void A_table_counts_by_its_numbers()
    {
        string text = With("heat_flux = 10", "heat_flux = { file = \"load.csv\" }");
        SortedDictionary<string, string> Print(string table) => CaseFingerprint.Of(Read(text, table: table));
        Assert.Equal(Print("t,q\n0,1.5"), Print("Title\nt;q\n0;1,50"));
        Assert.StartsWith("boundaries.top.heat_flux", Assert.Single(CaseFingerprint.Differences(Print("0,1.5"), Print("0,1.6"))));
    }

    [Fact]
    public void Ranges_have_a_fingerprint_of_their_own() =>
        Assert.NotEqual(CaseFingerprint.OfRanges(Read(Sound)), CaseFingerprint.OfRanges(Read(With("8e9", "9e9"))));

    private static List<string> Changes(string text) =>
        CaseFingerprint.Differences(CaseFingerprint.Of(Read(Sound)), CaseFingerprint.Of(Read(text)));
}
