using System.Globalization;
using System.Text;
using RomPetsc.Output;

namespace RomPetsc.Tests.Output;

public class CsvWriterTests
{
    [Fact]
    public void Numbers_read_back_exactly()
    {
        var random = new Random(1);
        double[] values =
        [
            double.MinValue, double.Epsilon, double.NaN, 0.1 + 0.2,
            .. Enumerable.Range(0, 20_000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))),
        ];

        Assert.Equal(values, Written(csv => csv.Write(values)).Split(',').Select(
            cell => double.Parse(cell, CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData("Bure é", "Bure é")]
    [InlineData("", "")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("a;b", "\"a;b\"")]
    [InlineData("the \"hot\"\ncell", "\"the \"\"hot\"\"\ncell\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("\t+A1", "\"'\t+A1\"")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("-2.5e3", "-2.5e3")]
    public void Text_stays_text(string text, string cell) => Assert.Equal($"x,{cell}\n", Written(csv => csv.WriteRow("x", text)));

    [Fact]
    public void Text_longer_than_the_buffer_is_whole()
    {
        string text = string.Concat(Enumerable.Repeat("é€😀", 30_000));

        Assert.Equal(text, Written(csv => csv.WriteText(text)));
    }

    [Fact]
    public void Rows_allocate_nothing()
    {
        const int Rows = 50_000;
        using var csv = new CsvWriter(Stream.Null);
        long before = GC.GetAllocatedBytesForCurrentThread();

        for (int row = 0; row < Rows; row++)
        {
            csv.Write(row);
            csv.Write(row / 7.0);
            csv.WriteText("a \"label\"");
            csv.EndRow();
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Rows);
    }

    private static string Written(Action<CsvWriter> write)
    {
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream, leaveOpen: true))
            write(csv);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
