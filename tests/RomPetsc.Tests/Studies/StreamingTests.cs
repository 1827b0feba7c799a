using System.Globalization;
using System.Text;
using RomPetsc.Studies;
using RomPetsc.Studies.Campaigns;

namespace RomPetsc.Tests.Studies;

public sealed class StreamingTests
{
    [Fact]
    public void Results_keep_their_order_and_reading_stays_just_ahead_of_writing()
    {
        const int Threads = 5;
        int read = 0, slots = 0, mostAhead = 0;
        List<int> seen = [];

        OrderedWork.Run<int, int[]>(
            Enumerable.Range(0, 2000).Select(_ => read++), Threads, () => [slots++],
            () => (item, slot) =>
            {
                if (item % 400 == 0)
                    Thread.Sleep(20);
                slot[0] = item;
            },
            slot =>
            {
                mostAhead = Math.Max(mostAhead, Volatile.Read(ref read) - seen.Count);
                seen.Add(slot[0]);
            });

        Assert.Equal(Enumerable.Range(0, 2000), seen);
        Assert.All([slots, mostAhead], count => Assert.InRange(count, 1, 8 * Threads));
    }

    [Theory]
    [InlineData("reading")]
    [InlineData("working")]
    [InlineData("writing")]
    public void An_error_in_any_stage_stops_an_endless_stream(string stage)
    {
        int Pass(string here, int item) => here == stage && item == 100 ? throw new IOException(stage) : item;

        var error = Assert.Throws<IOException>(() => OrderedWork.Run<int, int[]>(
            Enumerable.Range(0, int.MaxValue).Select(item => Pass("reading", item)), 3, () => [0],
            () => (item, slot) => slot[0] = Pass("working", item), slot => Pass("writing", slot[0])));

        Assert.Equal(stage, error.Message);
    }

    [Fact]
    public void Short_numbers_read_back_to_thirteen_digits()
    {
        var random = new Random(1);
        IEnumerable<double> decades = Enumerable.Range(-110, 220).Select(exponent => Math.Pow(10, exponent));
        double[] values =
        [
            0, double.MaxValue, -double.Epsilon,
            .. decades.SelectMany(power => new[] { power, Math.BitDecrement(power), -power * (1 - 5e-14), power * (1 - 6e-14) }),
            .. Enumerable.Range(0, 100_000).Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-340, 340))),
        ];

        Assert.All(values, value =>
            Assert.Equal(value, double.Parse(Short(value), CultureInfo.InvariantCulture), 5.1e-13 * Math.Abs(value)));
        Assert.Equal("-1.234567890123e-05", Short(-1.2345678901234e-5));
    }

    [Fact]
    public void No_two_columns_of_samples_share_a_name()
    {
        var table = new SampleTable(
            [EstimatorTests.Ranged("message", 0, 1)],
            [new("peak", 0, false, 0, null, default), new("peak_time", 0, false, 0, null, default)],
            ["", "", "Sample", "input_sample", "peak"]);

        Assert.Equal(table.Header, table.Header.Distinct(StringComparer.OrdinalIgnoreCase));
        Assert.Equal(
            ["sample", "message", "status", "estimated_error", "peak", "peak_time_2", "peak_time"], table.Header.Take(7));
    }

    private static string Short(double value)
    {
        Span<byte> text = stackalloc byte[ShortNumber.MostBytes];
        return Encoding.ASCII.GetString(text[..ShortNumber.Write(value, text)]);
    }
}
