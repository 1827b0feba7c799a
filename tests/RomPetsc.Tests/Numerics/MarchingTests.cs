using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Reduced.Online;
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
        Assert.InRange(ErrorOfBlockElimination<double>(first, second), 0, 1e-10);
        Assert.InRange(ErrorOfBlockElimination<float>(first, second), 1e-9, 1e-3);
    }

    [Fact]
    public void A_dot_product_of_any_length_equals_a_plain_loop()
    {
        for (int length = 0; length < 50; length++)
        {
            Matrix rows = NnlsTests.Draw(2, length, new Random(length));
            Assert.Equal(Enumerable.Range(0, length).Sum(at => rows[0, at] * rows[1, at]), Dense.Dot(rows[0], rows[1]), 1e-13);
        }
    }

    /// <summary>The matrix is Qᵀ Λ Q, with eigenvalues that fall tenfold from each to the next.</summary>
    [Fact]
    public void Pivoted_rows_are_orthonormal_and_shrunk_about_as_the_eigenvectors_are()
    {
        const int Size = 12;
        Matrix axes = PivotedQr.Orthonormalise(NnlsTests.Draw(Size, Size, new Random(1))), scaled = axes.Copy();
        for (int k = 0; k < Size; k++)
            Dense.Scale(Math.Pow(10, -k), scaled[k]);
        Matrix symmetric = axes.Transposed().Times(scaled);

        Matrix rows = PivotedQr.Orthonormalise(symmetric), gram = rows.Dots(rows), shrunk = rows.Times(symmetric).Dots(rows);

        Dense.AddScaled(-1, Matrix.Identity(Size).Values, gram.Values);
        Assert.InRange(Dense.MaxMagnitude(gram.Values), 0, 1e-14);
        Assert.All(Enumerable.Range(0, Size), k => Assert.InRange(shrunk[k, k] / Math.Pow(10, -k), 0.5, 3));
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

    /// <summary>The equations differ in scale by up to twenty orders, as those of water and of heat do by many.</summary>
    private static double ErrorOfBlockElimination<TValue>(int first, int second)
        where TValue : unmanaged, INumber<TValue>
    {
        var (random, blocks, size) = (new Random(first), new BlockInverse<TValue>(first, second), first + second);
        var layout = new ResidualLayout<TValue>([first, second, 0]);
        RowMajor<TValue> right = layout.NewVector(), found = layout.NewVector();
        double largest = 0;
        for (int turn = 0; turn < 2; turn++)
        {
            Matrix byEquation = NnlsTests.Draw(size, size, random), known = NnlsTests.Draw(1, size, random);
            for (int equation = 0; equation < size; equation++)
                Dense.Scale(Math.Pow(10, random.Next(-10, 11)), byEquation[equation]);
            Matrix matrix = byEquation.Transposed();
            for (int row = 0; row < size; row++)
            {
                Dense.Convert<double, TValue>(matrix[row][..first], blocks.Left[row]);
                Dense.Convert<double, TValue>(matrix[row][first..], blocks.Right[row]);
            }
            double[] solution = new double[size];
            layout.Pack(known.Times(matrix).Values, right.Values);

            Assert.True(blocks.TryFactor());
            blocks.Solve(right.Values, found.Values);

            layout.Unpack(found.Values, solution);
            Dense.AddScaled(-1, known.Values, solution);
            largest = Math.Max(largest, Dense.MaxMagnitude(solution));
        }
        Assert.False(new BlockInverse<TValue>(first, second).TryFactor());
        return largest;
    }
}
