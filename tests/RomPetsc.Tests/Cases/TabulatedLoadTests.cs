using RomPetsc.Cases;
using RomPetsc.Numerics;
using static RomPetsc.Tests.Cases.CaseText;

namespace RomPetsc.Tests.Cases;

public class TabulatedLoadTests
{
    private const string FromFile = "{ file = \"load.csv\" }";
    private const string Converted = "{ file = \"load.csv\", convert = true }";

    [Theory]
    [InlineData("{ table = [[100, 2], [300, \"E / 1e9\"], [1000, -2]] }", null)]
    [InlineData("{ times = [100, 300, \"10^3\"], values = [4, 10, -4], scale = 0.5 }", null)]
    [InlineData(FromFile, "100,2\n300,5\n1000,-2")]
    [InlineData(FromFile, "Heater 3\n100 2\n300   5\n1000 -2")]
    [InlineData(FromFile, "Heater 3\n\nZeit;Leistung;Notiz\n100;2,0;an\n300;5;\n1000;-2;aus")]
    [InlineData("{ file = '.\\load.csv', column = \"B\" }", "a,b,Time (s)\n9,2,100\n9,,200\n9,5,300\n9,-2,1000")]
    [InlineData(Converted, "time (ms),q [kW/m2]\n1e5,0.002\n3e5,0.005\n1e6,-0.002")]
    [InlineData(Converted, "time,q\nks,mW/m²\n0.1,2000\n0.3,5000\n1,-2000")]
    [InlineData("{ file = 'load.csv', column = 'q', convert = true }", "time,a,q\nks,K,W/m2\n0.1,9,2\n0.3,9,5\n1,9,-2")]
    public void Every_form_gives_the_same_line(string load, string table)
    {
        CaseDefinition read = Read(Case(load), table: table);

        // The folder is gone by now, so the second reading has only the source to go on.
        foreach (CaseDefinition definition in new[] { read, CaseReader.Read(read.Source) })
            Assert.Equal([2, 2, 3.5, 5, 1.5, -2, -2], At(definition, 0, 100, 200, 300, 650, 1000, 2000));
        Assert.Empty(Warnings(Case(load), table));
    }

    [Theory]
    [InlineData("2007-04-20T23:55:00", "time,q\n20.04.2007 23:56:40,2\n21.04.2007 00:00,5\n21.04.2007 00:11:40,-2")]
    [InlineData("'20 Apr 2007 23:55'", "2007-04-20 23:56:40,2\n2007-04-21,5\n2007-04-21 00:11:40,-2")]
    [InlineData("2007-04-21T01:55:00+02:00", "t,q\n2007-04-20T23:56:40Z,2\n2007-04-21T00:00Z,5\n2007-04-21T00:11:40Z,-2")]
    public void Dates_count_from_the_start_date(string start, string table) => Assert.Equal(
        [2, 3.5, 5, -2],
        At(Read(Case(FromFile).Replace("[time]", $"[time]\nstart_date = {start}"), table: table), 100, 200, 300, 1000));

    [Fact]
    public void A_jump_at_the_end_of_a_step_belongs_to_the_next_step()
    {
        CaseDefinition read = Read(Case("{ table = [[0, 7], [0.3, 1], [1000, 0]], interpolation = \"Step\" }"));
        Assert.Equal([7, 7, 7, 7, 1, 1, 0], At(read, 0, 0.2, 0.3, 0.1 + 0.2, 0.31, 1000, 1001));
    }

    [Fact]
    public void The_scale_brings_its_dependence_and_gradient()
    {
        Formula load = Read(Case("{ table = [[0, 3], [1000, 0]], scale = \"E * y\" }")).Boundaries[0].HeatFlux;
        Assert.Equal(Dependence.Parameters | Dependence.Position | Dependence.Time, load.Dependence);
        Assert.Equal(new Point3(0, 6, 0), load.Gradient([2], default));
    }

    [Theory]
    [InlineData("{ table = [[0, 1], [10, 2]] }", null, "stops at 10 s")]
    [InlineData(FromFile, "time (days),q\n0,1\n1000,2", "taken as seconds")]
    [InlineData(FromFile, "time,q [kW/m2]\n0,1\n1000,2", "taken as SI")]
    [InlineData("{ file = 'load.csv', column = 'q' }", "time,a,q (kW)\n0,1,1\n1000,2,2", "taken as SI")]
    public void Doubtful_tables_get_a_warning(string load, string table, string expected) =>
        Assert.Contains(expected, Assert.Single(Warnings(Case(load), table)).Cause);

    [Theory]
    [InlineData("[[0, 1]]", null, "write { table =")]
    [InlineData("{ table = [[0, 1], [0, 2]] }", null, "ascending")]
    [InlineData("{ table = [[0, 1, 5]] }", null, "[time, value]")]
    [InlineData("{ table = [[0, \"t\"]] }", null, "'t' cannot be used")]
    [InlineData("{ times = [0, 1], values = [1] }", null, "one for each time")]
    [InlineData("{ values = [1] }", null, "'times' is missing")]
    [InlineData("{ table = [[0, 1]], file = \"load.csv\" }", null, "one way")]
    [InlineData("{ file = \"Load.csv\" }", "0,1", "Did you mean 'load.csv'?")]
    [InlineData(FromFile, "t,a,b\n0,1,2", "column = \"a\"")]
    [InlineData("{ file = \"load.csv\", column = \"powr\" }", "t,power,b\n0,1,2", "Did you mean 'power'?")]
    [InlineData(FromFile, "t,a\n0,x\n5,2", "load.csv:2: 'x' in column 'a'")]
    [InlineData(FromFile, "t,a\n5,1\n4,2", "load.csv:3: The time 4")]
    [InlineData(FromFile, "t,a\n", "no values")]
    [InlineData(FromFile, "t,a\n2007-04-02,1", "start_date")]
    [InlineData(Converted, "t,a\n0,1", "no unit to convert")]
    [InlineData(Converted, "time (m),a\n0,1", "must be in s")]
    public void Bad_tables_are_explained(string load, string table, string expected) =>
        Assert.Contains(expected, Assert.Single(Errors(Case(load), table)).ToString());

    private static string Case(string load) => With("heat_flux = 10", $"heat_flux = {load}");

    private static double[] At(CaseDefinition definition, params double[] times) =>
        Array.ConvertAll(times, time => definition.Boundaries[0].HeatFlux.Evaluate([5e9], time: time));
}
