using CsCheck;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Tests.Numerics;

/// <summary>Every width runs on every processor: .NET emulates those that it lacks.</summary>
public class Pack128Tests() : PackTests(new Checks<Pack128>());

public class Pack256Tests() : PackTests(new Checks<Pack256>());

public class Pack512Tests() : PackTests(new Checks<Pack512>());

public class PairTests() : PackTests(new Checks<Pair<Pack256>>());

public abstract class PackTests
{
    private const string Seed = "0000000000aa";

    private readonly IChecks pack;

    private protected PackTests(IChecks pack) => this.pack = pack;

    private protected interface IChecks
    {
        double[] Apply(string function, double[] lanes);

        (double[] Values, double[] Slopes) RootAboveOneElseSquare(double[] lanes);

        (double[] Combination, double[] Dots, double[] Products, double[] Product) Multiply<TValue>(
            TValue[] stored, double[] matrix, int rows, double[] x, double[] weights)
            where TValue : unmanaged;
    }

    [Fact]
    public void Exp_and_log_are_right_to_a_few_units_in_the_last_place()
    {
        Agrees("exp", Gen.Double[-700, 700], Math.Exp);
        Agrees("log", Gen.Double[-700, 700].Select(Math.Exp), Math.Log);
        Agrees("log", Gen.Double[0.5, 2], Math.Log);
    }

    [Fact]
    public void Exp_minus_one_keeps_the_digits_of_small_arguments() => Agrees(
        "expm1", Gen.Double[-40, -3.5].Select(Gen.Bool, (power, negative) => (negative ? -1 : 1) * Math.Exp(power)),
        x => Enumerable.Range(1, 15).Reverse().Aggregate(0.0, (sum, k) => x / k * (1 + sum)));

    [Fact]
    public void The_square_root_is_right() => Agrees("sqrt", Gen.Double[-700, 700].Select(Math.Exp), Math.Sqrt);

    [Fact]
    public void Each_lane_takes_the_value_and_slope_of_its_own_branch_though_the_other_is_NaN()
    {
        var (values, slopes) = pack.RootAboveOneElseSquare([4, -3, 1, 16, 0, 0.5, 64, -1]);

        Assert.Equal([2, 9, 1, 4, 0, 0.25, 8, 1], values);
        Assert.Equal([0.25, -6, 2, 0.125, 0, 1, 0.0625, -2], slopes);
        Assert.Equal([1, 0, 0, 0, 1, 0, 0, 1], pack.Apply("positive", [2, double.NaN, 0, -1, 1e-300, -0.0, double.NaN, 1]));
    }

    [Fact]
    public void A_lane_outside_the_domain_gives_NaN_and_leaves_the_others_alone()
    {
        Assert.Equal([double.NaN, 0, double.NaN, 0, double.NaN, 0, 0, 0], pack.Apply("log", [0, 1, -1, 1, double.NaN, 1, 1, 1]));
        Assert.Equal(
            [double.NaN, 1, double.NaN, 1, 1, 1, 1, 1],
            pack.Apply("exp", [double.NaN, 0, double.PositiveInfinity, 0, 0, 0, 0, 0]));
        Assert.All(pack.Apply("exp", [.. Enumerable.Repeat(-1e5, 8)]), value => Assert.InRange(value, 0, 1e-300));
    }

    [Fact]
    public void The_dense_kernels_equal_plain_loops_at_any_size() => Gen.Select(Gen.Int[0, 14], Gen.Int[0, 90], Gen.Int).Sample(
        (rows, length, seed) =>
        {
            var random = new Random(seed);
            float[] singles = Array.ConvertAll(Draw(rows * length), value => (float)value);
            double[] matrix = Array.ConvertAll(singles, value => (double)value), x = Draw(length), weights = Draw(rows);
            var (combination, dots, products, product) = seed % 2 == 0
                ? pack.Multiply(matrix, matrix, rows, x, weights)
                : pack.Multiply(singles, matrix, rows, x, weights);
            for (int entry = 0; entry < product.Length; entry++)
            {
                var (i, j) = Math.DivRem(entry, length);
                double expected = Enumerable.Range(0, rows).Sum(k => products[i * rows + k] * matrix[k * length + j]);
                Assert.Equal(2 * expected, product[entry], 1e-10);
            }
            for (int j = 0; j < length; j++)
                Assert.Equal(Enumerable.Range(0, rows).Sum(i => weights[i] * matrix[i * length + j]), combination[j], 1e-12);
            for (int i = 0; i < rows; i++)
            {
                Assert.Equal(Enumerable.Range(0, length).Sum(j => x[j] * matrix[i * length + j]), dots[i], 1e-12);
                for (int k = 0; k < rows; k++)
                {
                    double expected = Enumerable.Range(0, length).Sum(j => matrix[i * length + j] * matrix[k * length + j]);
                    Assert.Equal(expected, products[i * rows + k], 1e-12);
                }
            }

            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
        },
        seed: Seed, iter: 200, threads: 1);

    private void Agrees(string function, Gen<double> arguments, Func<double, double> exact) => arguments.Array[Lanes.Tile].Sample(
        lanes => pack.Apply(function, lanes).Zip(lanes)
            .All(pair => Math.Abs(pair.First - exact(pair.Second)) <= 1e-15 * Math.Abs(exact(pair.Second))),
        seed: Seed, iter: 500, threads: 1);

    private protected sealed unsafe class Checks<T> : IChecks
        where T : unmanaged, IPack<T>
    {
        public double[] Apply(string function, double[] lanes)
        {
            double[] results = [.. lanes];
            fixed (double* values = results)
            {
                for (double* at = values; at < values + results.Length; at += T.Width)
                {
                    T x = T.Load(at);
                    T.Store(at, function switch
                    {
                        "exp" => T.Exp(x),
                        "log" => T.Log(x),
                        "sqrt" => T.Sqrt(x),
                        "positive" => T.SelectGreater(x, default, T.Of(1), default),
                        _ => T.ExpMinusOne(x),
                    });
                }
            }
            return results;
        }

        public (double[], double[]) RootAboveOneElseSquare(double[] lanes)
        {
            double[] values = [.. lanes], slopes = new double[lanes.Length];
            fixed (double* value = values, slope = slopes)
            {
                for (int at = 0; at < lanes.Length; at += T.Width)
                {
                    var x = new Dual<T>(T.Load(value + at), T.Of(1));
                    var result = Dual<T>.SelectGreater(x, Dual<T>.Of(1), Dual<T>.Sqrt(x), x * x);
                    T.Store(value + at, result.Value);
                    T.Store(slope + at, result.Slope);
                }
            }
            return (values, slopes);
        }

        public (double[], double[], double[], double[]) Multiply<TValue>(
            TValue[] stored, double[] matrix, int rows, double[] x, double[] weights)
            where TValue : unmanaged
        {
            double[] combination = new double[x.Length], dots = new double[rows], products = new double[rows * rows];
            double[] product = new double[matrix.Length];
            fixed (TValue* a = stored)
            fixed (double* b = matrix, v = x, w = weights, c = combination, d = dots, p = products, q = product)
            {
                new RowCombination<TValue>(1, w, rows, a, x.Length, c, x.Length).Run<T>();
                new RowDots<TValue>(a, rows, x.Length, v, x.Length, d).Run<T>();
                new RowProducts<TValue>(a, rows, b, rows, x.Length, x.Length, p, rows).Run<T>();
                new MatrixProduct<TValue>(2, p, rows, a, x.Length, q, x.Length, rows, rows, x.Length).Run<T>();
            }
            return (combination, dots, products, product);
        }
    }
}
