using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Tests.Numerics;

public class MarchingTests
{
    [Fact]
    public void The_inverse_is_right_whatever_the_scales_of_the_rows()
    {
        for (int size = 1; size < 40; size++)
        {
            var random = new Random(size);
            Matrix matrix = NnlsTests.Draw(size, size, random);
            for (int row = 0; row < size; row++)
                Dense.Scale(Math.Pow(10, random.Next(-10, 11)), matrix[row]);
            Matrix inverse = matrix.Copy();
            Assert.True(GaussJordan.TryInvert(inverse));
            Matrix error = inverse.Times(matrix);
            Dense.AddScaled(-1, Matrix.Identity(size).Values, error.Values);
            Assert.InRange(Dense.MaxMagnitude(error.Values), 0, 1e-9);
        }
        Assert.False(GaussJordan.TryInvert(new Matrix(2, 2, [1, 2, 2, 4])));
        Assert.False(GaussJordan.TryInvert(new Matrix(2, 2, [1, double.NaN, 2, 4])));
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(6, 0)]
    [InlineData(13, 30)]
    [InlineData(24, 7)]
    public void Block_elimination_finds_a_known_solution_each_time_it_is_used(int first, int second)
    {
        var (random, blocks, size) = (new Random(first), new BlockInverse(first, second), first + second);
        for (int turn = 0; turn < 2; turn++)
        {
            Matrix matrix = NnlsTests.Draw(size, size, random), known = NnlsTests.Draw(1, size, random);
            double[] solution = new double[size];

            Assert.True(blocks.TryFactor(matrix));
            blocks.Solve(known.Dots(matrix).Values, solution);

            Dense.AddScaled(-1, known.Values, solution);
            Assert.InRange(Dense.MaxMagnitude(solution), 0, 1e-10);
        }
        Assert.False(blocks.TryFactor(new Matrix(size, size)));
    }

    [Fact]
    public void The_guess_is_exact_for_a_cubic_on_uneven_steps_and_recovers_after_a_kink()
    {
        var guesses = new Extrapolator(new Matrix(7, 1), values => Dense.Dot(values, values));
        double[] guess = [0];
        for (int step = 0; step < 30; step++)
        {
            double time = Math.Pow(1.1, step);
            if (step is (>= 6 and < 15) or >= 19)
            {
                guesses.Guess(time, guess);
                Assert.Equal(Value(step, time), guess[0], 1e-9);
            }
            guesses.Add(time, [Value(step, time)]);
        }

        static double Value(int step, double time) => step < 15 ? time * time * time - 2 * time : 5 - time;
    }

    [Fact]
    public void A_failed_step_is_covered_in_parts_that_grow_again()
    {
        var taken = new List<(double, double)>();
        int? failures = StepCutter.Advance(8, 16, (start, end) =>
        {
            bool succeeds = start > 8 || end - start <= 1;
            if (succeeds)
                taken.Add((start, end));
            return succeeds;
        });
        Assert.Equal(3, failures);
        Assert.Equal([(8, 9), (9, 10), (10, 12), (12, 16)], taken);
        Assert.Null(StepCutter.Advance(0, 1, (_, end) => end < 0.3));

        // A step that needs short parts throughout fails often, but gets on.
        Assert.InRange(StepCutter.Advance(0, 1, (start, end) => end - start < 0.005).Value, 128, 140);
    }
}
