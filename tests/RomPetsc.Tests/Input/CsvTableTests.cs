using System.Text;
using RomPetsc.Input;

namespace RomPetsc.Tests.Input;

public class CsvTableTests
{
    [Theory]
    [InlineData("E,k\n1.5,-2\n3,4e3")]
    [InlineData("\uFEFF K ; e ;;\r\n−2;1,5;;\r\n;;;\r\n\r\n4E+03;3;;\r\n")]
    [InlineData("E\tk\n1,5\t-2\n3\t4 000")]
    [InlineData("sep=|\nE|k\n1.5|-2\n3|4000")]
    [InlineData("\"E\",\"k\"\n\"1,5\", \"-2\"\n3,\"4,000.0\"")]
    [InlineData("Samples of E and k\nE, as measured\nDate;2024\n\nE;k\n1,5;-2\n3;4.000,0")]
    [InlineData("# E k\n1.5   -2\n# a remark\n  3 4D3")]
    [InlineData("#E,k\n1.5,-2\n#remark\n3,4000")]
    [InlineData(",E (Pa),k [m2]\n0,1.5,-2\n,E (Pa),k [m2]\n1,3,4000")]
    [InlineData("label,E,k,,\n#1,1.5,-2,,a note\n\"two,\nlines\",3,4000")]
    [InlineData("E (GPa),E,k\n0,1.5,-2\n0,3,4000")]
    public void Tables_are_read_as_people_save_them(string text)
    {
        using CsvTable table = Open(text);
        Assert.Equal(
            [(1.5, -2), (3, 4000)], table.Rows().Select(row => (row.Number(table.IndexOf("E")), row.Number(table.IndexOf("k")))));
    }

    [Theory]
    [InlineData("E\n1,5", 1.5)]
    [InlineData("E\n1.234", 1.234)]
    [InlineData("E\n1,234\n0,5", 1.234)]
    [InlineData("E,k\n1.234,1", 1.234)]
    [InlineData("E;k\n1,234;1", 1.234)]
    [InlineData("E;k\n1.234;0.5", 1.234)]
    [InlineData("E\tk\n0,234\t1", 0.234)]
    [InlineData("E\tk\n1.234.567\t1", 1234567.0)]
    [InlineData("E,k\n,1", null)]
    [InlineData("E,k\n#N/A,1", null)]
    [InlineData("k,E\n1", null)]
    public void Marks_and_gaps_are_read_where_they_are_clear(string text, double? expected)
    {
        using CsvTable table = Open(text);
        Assert.Equal(expected, table.Rows().First().Number(table.IndexOf("E")));
    }

    [Theory]
    [InlineData("E,k\n\"1,234\",1\n7,8", "Write 1234 or 1,2340.")]
    [InlineData("E;k\n1.234;1\n7;8", "ambiguous")]
    [InlineData("E;k\n1.234;0,5\n7;8", "ambiguous")]
    [InlineData("E;k\n1,234;0.5\n7;8", "ambiguous")]
    [InlineData("E\tk\n1,234\t1\n7\t8", "ambiguous")]
    [InlineData("E,k\n1,5,2\n7,8", "3 cells")]
    [InlineData("E,k,,\n1,5,2,\n7,8", "3 cells")]
    [InlineData("E,k\n\"1,2\n7,\"8\"", "quote")]
    [InlineData("E,k\n30%,1\n7,8", "fraction")]
    [InlineData("E,k\n1e999,1\n7,8", "not a finite number")]
    [InlineData("E,k\n1.2.3,1\n7,8", "'1.2.3' in column 'E'")]
    [InlineData("E\n#DIV/0!\n7", "spreadsheet")]
    [InlineData("E,k\n2024-01-05,1\n7,8", "Dates are read only as")]
    [InlineData("label,E\nTotal,1\nb,7", "totals")]
    public void A_bad_row_is_explained_and_the_next_is_read(string text, string expected)
    {
        using CsvTable table = Open(text);
        CsvRow[] rows = [.. table.Rows()];
        Assert.False(rows[0].TryNumber(table.IndexOf("E"), out _, out Diagnostic diagnostic));
        Assert.StartsWith("t.csv:2:", diagnostic.ToString());
        Assert.Contains(expected, diagnostic.ToString());
        Assert.Equal((3, 7), (rows[1].Line, rows[1].Number(table.IndexOf("E"))));
    }

    [Theory]
    [InlineData("\n\n", "empty")]
    [InlineData("1,2\n3,4", "no header")]
    [InlineData("E,e\n1,2", "Two columns")]
    public void A_bad_header_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Open(text)).Message);

    [Fact]
    public void Text_and_line_numbers_survive_quotes()
    {
        using CsvTable table = Open("Title\nLabel,E\n\"a \"\"b\"\",\nc\",1\n\n5\" pipe,2");
        Assert.Equal(
            [(3, "a \"b\",\nc"), (6, "5\" pipe")], table.Rows().Select(row => (row.Line, row.Text(table.IndexOf("label")))));
    }

    [Fact]
    public void Names_that_differ_only_by_case_are_kept_apart()
    {
        using var table = CsvTable.Open(new StringReader("K,e\n1,2"), "t.csv", ["k", "K", "E"]);
        Assert.Equal((-1, 0, 1), (table.IndexOf("k"), table.IndexOf("K"), table.IndexOf("E")));
    }

    [Fact]
    public void A_million_rows_are_read_with_a_bounded_look_ahead()
    {
        const int Rows = 1_000_000, RowBytes = 6;
        var stream = new MemoryStream(Encoding.ASCII.GetBytes("E,k\n" + string.Concat(Enumerable.Repeat("1.5,2\n", Rows))));
        using var table = CsvTable.Open(TextFile.Open(stream), "t.csv", ["E"]);
        double sum = 0;
        long furthestAhead = 0;
        foreach (CsvRow row in table.Rows())
        {
            sum += row.Number(0).Value;
            furthestAhead = Math.Max(furthestAhead, stream.Position - row.Line * RowBytes);
        }
        Assert.Equal(1.5 * Rows, sum);
        Assert.InRange(furthestAhead, 0, 1 << 16);
    }

    private static CsvTable Open(string text) =>
        CsvTable.Open(TextFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text))), "t.csv", ["E", "k"]);
}
