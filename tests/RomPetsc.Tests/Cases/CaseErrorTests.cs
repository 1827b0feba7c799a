using RomPetsc.Cases;
using RomPetsc.Input;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

public class CaseErrorTests
{
    private const string Range = "value = 5e9, range = [4e9, 8e9]";

    [Theory]
    [InlineData("porosity", "porosty", 20, "Did you mean 'porosity'?")]
    [InlineData("[water]", "[watr]", 8, "Did you mean 'water'?")]
    [InlineData("porosity = 0.2\n", "", 14, "'porosity' is missing")]
    [InlineData("porosity = 0.2", "porosity = 0.2\nPorosity = 0.3", 21, "twice: here and on line 20")]
    [InlineData("[probes]", "[INITIAL]\n[probes]", 27, "twice")]
    [InlineData("porosity = 0.2", "porosity = true", 20, "must be a number or a formula")]
    [InlineData("porosity = 0.2", "porosity = nan", 20, "undefined")]
    [InlineData("porosity = 0.2", "porosity = 0,2", 20, "decimal point")]
    [InlineData("porosity = 0.2", "porosity = .2", 20, "each side")]
    [InlineData("porosity = 0.2", "porosity = \"0.2", 20, "Close the quotes")]
    [InlineData("porosity = 0.2", "porosity = \"0.2 + t\"", 20, "parameters and x, y, z")]
    [InlineData("porosity = 0.2", "porosity = 0.2\ncreep_rate = 1", 21, "law = \"norton\"")]
    [InlineData("porosity = 0.2", "porosity = 0.2\nlaw = \"nortn\"\ncreep_rate = 1", 21, "Did you mean 'norton'?")]
    [InlineData("porosity = 0.2", "porosity = 0.9", 17, "below the porosity")]
    [InlineData("density = 2400", "density = 200", 21, "pore water")]
    [InlineData("\"E\"", "\"E - 4.5e9\"", 15, "when E = 4e9")]
    [InlineData("\"E\"", "\"abs(E - 7e9) - 2e8\"", 15, "Narrow the range")]
    [InlineData("biot_coefficient = 0.8", "biot_coefficient = \"1.5e9 / E\"", 17, "when E = 8e9")]
    [InlineData("steps = 10", "steps = \"E\"", 5, "cannot be used")]
    [InlineData("steps = 10", "steps = 1e9", 5, "1000000")]
    [InlineData("steps = 10", "steps = 9000\ngrowth = 2", 6, "too short")]
    [InlineData("steps = 10", "steps = 10\nfirst_step = 1000", 6, "shorter than the run")]
    [InlineData("steps = 10", "times = [1]", 4, "contradicts times")]
    [InlineData("end = 1000\nsteps = 10", "times = [2, 2]", 4, "ascending")]
    [InlineData("[parameters]", "[parameters]\nexp = 1", 7, "already use")]
    [InlineData("[parameters]", "[parameters]\nk-h = 1", 7, "letters, digits")]
    [InlineData(Range, "value = 9e9, range = [4e9, 8e9]", 7, "within its range")]
    [InlineData(Range, "range = [8e9, 4e9]", 7, "backwards")]
    [InlineData(Range, "range = [0, 8e9], scale = \"log\"", 7, "above zero")]
    [InlineData(Range, Range + ", mean = 5e9", 7, "belongs to distribution")]
    [InlineData("temperature = 295", "temperature = 273", 25, "offset")]
    [InlineData("temperature = 295", "temperature = \"20 + y\"", 25, "at the probe wall")]
    [InlineData("temperature = 295", "temperature = \"295 + t\"", 25, "'t' cannot be used")]
    [InlineData("offset = 273", "offset = \"E / 2e7\"", 25, "when E = 8e9")]
    [InlineData("heat_flux = 10", "temperature = \"300 - t / 10\"", 30, "at t = 1000 s")]
    [InlineData("heat_flux = 10", "heat_flux = \"1 / (t - 300)\"", 30, "infinite at t = 300 s")]
    [InlineData("heat_flux = 10", "temperature = 300\nheat_flux = 10", 31, "contradicts temperature")]
    [InlineData("heat_flux = 10", "pressure = 0\nwater_flux = 0", 31, "contradicts pressure")]
    [InlineData("heat_flux = 10", "normal_displacement = 0\nnormal_traction = 1e6", 31, "contradicts")]
    [InlineData("heat_flux = 10", "displacement_y = 0\ntraction = [0, 1e6]", 31, "contradicts displacement_y")]
    [InlineData("heat_flux = 10", "gravity = [0, -9.81]", 30, "top of the file")]
    [InlineData("wall = [1, 2]", "gravity = [0, -9.81]", 28, "top of the file")]
    [InlineData("[mesh]", "gravity = [1, 0]\n[mesh]\naxisymmetric = true", 1, "along the axis")]
    [InlineData("heat_flux = 10", "[quantities.q]\nfield = \"p\"\nprobe = \"wal\"", 32, "Did you mean 'wall'?")]
    [InlineData("heat_flux = 10", "[sources.s]\nposition = [0, 0]", 30, "'heat' is missing")]
    [InlineData("heat_flux = 10", "[training]\ntolerance = 2", 31, "below 1")]
    [InlineData("heat_flux = 10", "[training]\nsnapshot_steps = [11]", 31, "from 1 to 10")]
    public void One_slip_gives_one_error_on_its_line(string before, string after, int line, string expected)
    {
        Diagnostic diagnostic = Assert.Single(Errors(With(before, after)));
        Assert.Contains(expected, diagnostic.ToString());
        Assert.Equal(("case.toml", line), (Path.GetFileName(diagnostic.Origin.File), diagnostic.Origin.Line));
    }

    [Fact]
    public void Errors_of_every_kind_come_at_once_in_the_order_of_lines()
    {
        string text =
            With("steps = 10", "steps = 0", "viscosity", "viscocity", "= 0.3", "= \"E / 1e10\"", "= 1e6", "= \"1e6 +\"");
        Assert.Equal([5, 12, 16, 26], Errors(text).Select(diagnostic => diagnostic.Origin.Line));
    }

    [Theory]
    [InlineData("pressure = 1e6", "pressure = 4.7", "1 MPa is 1e6")]
    [InlineData(Range, "value = 11.4", "1 GPa is 1e9")]
    [InlineData("permeability = 1e-20", "permeability = 1e-8", "hydraulic conductivity")]
    [InlineData("heat_flux = 10", "traction = [0, -12.7]", "1 MPa is 1e6")]
    [InlineData("\"E\"", "5e9", "No value depends on the parameter E")]
    public void Likely_slips_get_one_warning(string before, string after, string expected) =>
        Assert.Contains(expected, Assert.Single(Warnings(With(before, after))).ToString());

    [Fact]
    public void Celsius_gets_a_warning_where_it_is_not_impossible() =>
        Assert.Contains("write 298.15", Assert.Single(Warnings(With("offset = 273", "offset = 0", "= 295", "= 25"))).Fix);

    [Theory]
    [InlineData("heat_flux = 10", "normal_traction = \"-1e3 * t\"\npressure = 0")]
    [InlineData("heat_flux = 10", "displacement_x = 0\ntraction = [0, -1e6]")]
    [InlineData("pressure = 1e6", "pressure = \"1e6 * log(x + 1)\"")]
    [InlineData("porosity = 0.2", "porosity = 0.9\ngrain_bulk_modulus = 4e10")]
    public void Sound_values_get_no_warning(string before, string after) => Assert.Empty(Warnings(With(before, after)));

    [Theory]
    [InlineData("0.9", "[0, 1]", "no stable rock")]
    [InlineData("0.2", "[0, 0]", "points nowhere")]
    [InlineData("0.2", "[0, 1, 1]", "2D mesh")]
    public void A_law_can_refuse_its_values(string ratio, string normal, string expected)
    {
        string text = With("[materials.clay]", $"""
            [materials.clay]
            law = "transversely_isotropic"
            young_modulus_normal = 4e9
            poisson_ratio_normal = {ratio}
            shear_modulus_normal = 2e9
            bedding_normal = {normal}
            """);
        Assert.Contains(expected, Assert.Single(Errors(text)).Cause);
    }

    [Fact]
    public void One_choice_of_parameters_can_be_checked_outside_the_ranges()
    {
        CaseDefinition read = Read(Sound);
        CaseChecks.CheckAt(read, [1e10]);
        Assert.Contains("when E = -1", Assert.Throws<InputException>(() => CaseChecks.CheckAt(read, [-1])).Message);
        Assert.Contains("E is undefined", Assert.Throws<InputException>(() => CaseChecks.CheckAt(read, [double.NaN])).Message);
    }

    [Theory]
    [InlineData("a = ", "[", "", "32 deep")]
    [InlineData("a = ", "{a=", "", "32 deep")]
    [InlineData("", "a.", "a = 1", "32 parts")]
    [InlineData("", "# Fifty letters of comment, again and again......\n", "", "limit of 4 MB")]
    public void Files_past_the_limits_are_refused(string start, string piece, string end, string expected) =>
        Assert.Contains(
            Errors(start + string.Concat(Enumerable.Repeat(piece, 100_000)) + end),
            diagnostic => $"{diagnostic}".Contains(expected));
}
