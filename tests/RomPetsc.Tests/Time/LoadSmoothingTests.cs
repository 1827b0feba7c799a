using MathNet.Numerics.Distributions;
using RomPetsc.Time;

namespace RomPetsc.Tests.Time;

public class LoadSmoothingTests
{
    private const int Rows = 1500;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_noisy_log_keeps_its_integral_its_jumps_and_a_pulse_of_one_row_in_few_pieces(bool stepwise)
    {
        static double Power(int row) => row == 900 ? 3000 : row < 200 ? 400 : row < 1200 ? 1400 : 0;
        for (int seed = 0; seed < 20; seed++)
        {
            var noise = new Normal(1, 0.005, new Random(seed));
            Polyline log = Log(row => Power(row) * noise.Sample(), stepwise);

            var smoothing = new LoadSmoothing(log, 1e-3, isRate: true);

            Assert.Equal(1, Integral(smoothing.Smoothed) / Integral(log), 1e-13);
            Assert.InRange(smoothing.Smoothed.Pieces.Length, 5, 20);
            Assert.InRange(smoothing.Noise, 0.0035, 0.005);
            double offset = stepwise ? 0.5 : 0;
            Assert.All(Enumerable.Range(1, Rows - 1),
                row => Assert.Equal(Power(row), smoothing.Smoothed.At(row + offset), 0.02 * Power(row) + 1));
        }
    }

    [Theory]
    [InlineData(true, 0.3)]
    [InlineData(false, 0.005)]
    public void Scatter_that_diffusion_cannot_be_trusted_to_even_out_is_followed_within_the_tolerance(bool isRate, double scatter)
    {
        var noise = new Normal(1, scatter, new Random(1));
        Polyline log = Log(row => row * noise.Sample(), stepwise: false);

        var smoothing = new LoadSmoothing(log, 1e-3, isRate);

        Assert.All(log.Times[100..], time => Assert.Equal(log.At(time), smoothing.Smoothed.At(time), 1e-3 * Rows));
    }

    [Fact]
    public void A_smooth_decay_in_many_rows_is_followed_within_a_quarter_of_the_tolerance()
    {
        Polyline log = Log(row => Math.Exp(-row / 300.0), stepwise: false);

        Polyline smoothed = new LoadSmoothing(log, 1e-3, isRate: true).Smoothed;

        Assert.InRange(smoothed.Pieces.Length, 20, 100);
        Assert.All(log.Times, time => Assert.Equal(log.At(time), smoothed.At(time), 0.25e-3 * Math.Max(log.At(time), 0.2)));
    }

    private static Polyline Log(Func<int, double> value, bool stepwise)
    {
        double[] values = [.. Enumerable.Range(0, Rows + 1).Select(value)];
        return new(
            [.. values.Select((_, row) => (double)row)],
            [.. values.Zip(values[1..], (start, end) => (start, stepwise ? start : end))]);
    }

    private static double Integral(Polyline line) =>
        line.Pieces.Select((piece, index) => (piece.Start + piece.End) / 2 * (line.Times[index + 1] - line.Times[index])).Sum();
}
